import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './bundle.mjs';
import { root } from './files.mjs';
import { compileKernels } from './kernels.mjs';

await compileKernels();
rmSync(join(root, 'dist'), { recursive: true, force: true });
await bundle(
  {
    spicule: 'apps/infer/src/main.ts',
    'spicule-train-surrogate': 'apps/train-surrogate/src/main.ts',
    library: 'apps/library/src/index.ts',
  },
  'dist',
);
copyFileSync(join(root, 'apps/library/src/api.d.ts'), join(root, 'dist/library.d.ts'));
