export { initialNetwork, mapOutputs, type Network, weightCount } from './network';
export { predict } from './predict';
export { train, type Training } from './train';
