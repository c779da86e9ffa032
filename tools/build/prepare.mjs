// npm runs this to pack the product, to install it from a git URL, and after `npm ci`.
import { createRequire } from 'node:module';

/** @returns {boolean} */
function canBuild() {
  try {
    return Boolean(createRequire(import.meta.url).resolve('esbuild'));
  } catch {
    return false;
  }
}

// `npm ci --omit=dev` has no compiler, and must leave an earlier build as it is.
if (canBuild() || process.env.npm_command === 'pack') await import('./build.mjs');
else console.error('Spicule was not built: that needs `npm ci --include=dev`.');
