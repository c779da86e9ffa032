import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** @param {string} path */
const content = (path) => readFileSync(path, path.endsWith('.wasm') ? 'base64' : 'utf8');

/** Gives jest the same view of tables and kernels as the bundler has. */
export default {
  /** @type {(source: string, path: string) => { code: string }} */
  process: (_source, path) => ({ code: `module.exports = ${JSON.stringify(content(path))};` }),
  /** @type {(source: string, path: string) => string} */
  getCacheKey: (_source, path) => createHash('sha256').update(content(path)).digest('hex'),
};
