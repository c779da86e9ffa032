// The `webgpu` package is an ES module, which jest cannot load. This is the addon that it wraps.
import { createRequire } from 'node:module';

const arch = process.platform === 'darwin' ? 'universal' : process.arch;
export const { create } = createRequire(import.meta.url)(`webgpu/dist/${process.platform}-${arch}/dawn.node`);
