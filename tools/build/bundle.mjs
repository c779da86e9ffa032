import { build } from 'esbuild';
import { root } from './files.mjs';

/**
 * Bundles our own code; packages stay outside, as the root package.json lists them.
 * @param {Record<string, string>} entryPoints output name → source file
 * @param {string} outdir
 * @returns {Promise<void>}
 */
export async function bundle(entryPoints, outdir) {
  await build({
    absWorkingDir: root,
    // Each pool looks for its worker beside the chunk that holds the pool.
    entryPoints: {
      ...entryPoints,
      'simulation-thread': 'libs/inference/src/simulation/thread.ts',
      'simulation-process': 'libs/inference/src/simulation/process.ts',
      'worker-process': 'libs/workflows/src/worker-process.ts',
      'parts-process': 'libs/runs/src/parts-process.ts',
      'examining-process': 'libs/inference/src/backends/examining-process.ts',
    },
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    loader: { '.csv': 'text', '.wgsl': 'text', '.wasm': 'base64' },
    logLevel: 'warning',
  });
}
