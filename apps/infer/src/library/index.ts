export { sample } from './sample';
export { infer, simulate } from './spicules';
