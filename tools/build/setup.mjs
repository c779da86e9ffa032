// Runs before `npm start` and `npm test`, so that a fresh clone needs no other step.
import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { modified, root } from './files.mjs';

if (modified(join(root, 'node_modules/.package-lock.json')) === 0) {
  console.error('Installing dependencies…');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
}
await import('./build.mjs');
