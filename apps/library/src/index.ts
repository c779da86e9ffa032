export { compare, infer } from './fit';
export { sample } from './sample';
export { simulate } from './simulate';
