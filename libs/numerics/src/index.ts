export { childKey, type Key, Random, seedKey } from './random';
export { cubicStencil, interpolate, locate } from './interpolation';
export * from './statistics';
export { groupBy, spreadEvenly } from './lists';
export { memoised } from './memoised';
export { logGamma, normalCdf, normalQuantile } from './special';
export * from './linear';
