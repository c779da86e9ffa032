export { initialNetwork, linearNetwork, mapOutputs, type Network, weightCount } from './network';
export { predict } from './predict';
export { train, type Training } from './train';
