import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { modified, root } from './files.mjs';

const OPTIONS = ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'];
// Warnings about hosts without vectors or with 64-bit addresses.
const QUIET = ['--disableWarning', '112', '--disableWarning', '201'];
// Inline every vector helper: a call would spill all the vector registers.
const INLINING = ['--transform', join(root, 'tools/build/inline-transform.mjs')];
// Other libraries' kernels import from these.
const SHARED = ['devices', 'network'].map((name) => join(root, 'libs', name));
const BUILDS = {
  'simd.wasm': [],
  'relaxed-simd.wasm': ['--enable', 'relaxed-simd'],
};

/** Compiles each library's `assembly/index.ts` into its `src/wasm`, with and without fused multiply-add. */
export async function compileKernels() {
  const libraries = readdirSync(join(root, 'libs')).map((name) => join(root, 'libs', name));
  for (const library of libraries.filter((path) => existsSync(join(path, 'assembly/index.ts')))) {
    const changed = Math.max(...[library, ...SHARED].map((path) => modified(join(path, 'assembly'))));
    for (const [name, features] of Object.entries(BUILDS)) {
      const output = join(library, 'src/wasm', name);
      if (modified(output) > changed) continue;
      const { default: asc } = await import('assemblyscript/asc');
      const entry = join(library, 'assembly/index.ts');
      const { error, stderr } = await asc.main([
        entry,
        '--outFile',
        output,
        ...OPTIONS,
        ...QUIET,
        ...INLINING,
        ...features,
      ]);
      if (error) throw new Error(`Could not compile ${entry}:\n${stderr}`);
    }
  }
}
