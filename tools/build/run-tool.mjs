// `npm run tool -- tools/bench/speed.ts [arguments]` bundles a TypeScript tool and runs it.
import { spawnSync } from 'node:child_process';
import { basename, join, resolve } from 'node:path';
import { bundle } from './bundle.mjs';
import { root } from './files.mjs';
import { compileKernels } from './kernels.mjs';

const [source, ...rest] = process.argv.slice(2);
const folder = join(root, 'tmp/tools', basename(source, '.ts'));
await compileKernels();
await bundle({ main: resolve(source) }, folder);
process.exitCode =
  spawnSync(process.execPath, [join(folder, 'main.js'), ...rest], { stdio: 'inherit' }).status ?? 1;
