export { evaluate, perSpicule, stepsOf } from './evaluate';
export * from './real';
