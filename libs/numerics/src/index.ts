export { type Backend, defineOp, type FusedOutput, useBackend } from './backend';
export { childKey, type Key, Random, seedKey } from './random';
export { WasmModule } from './wasm-module';
export { cubicStencil, interpolate, locate } from './interpolation';
export * from './statistics';
export { logGamma, normalCdf } from './special';
export * from './linear';
