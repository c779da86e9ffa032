// The commands on the webgpu back end. Its physics is tested with the other back ends', in ../conformance.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { leavePanelsBlank, scratchFolder, SPICULE } from '../../support/cli';
import { PAPER, succeed } from '../../support/tiny-run';
import { describeWith } from '../peers';

leavePanelsBlank();
const folder = scratchFolder();
const SPARSE = ['--theta', 'density=0.1', '--heights', '5,7', '--profiles', 8];

describeWith(['webgpu'], 'commands on webgpu', () => {
  test('processes that share the adapter give the posterior of one', () => {
    const spectra = join(folder, 'spectra.csv');
    succeed('simulate', ...PAPER, ...SPARSE, '--out', spectra);
    const posterior = (workers) => {
      const out = join(folder, `by-${workers}`);
      const { stderr } = succeed(
        ...['infer', spectra, '--out', out, '--backend', 'webgpu', '--workers', workers, '--method', 'paper'],
        ...['--prior', 'density=0.05:0.2', '--particles', 40, '--max-simulations', 60],
      );
      expect(stderr).toMatch(new RegExp(`\\(webgpu\\), with ${workers} worker`));
      return readFileSync(join(out, 'posterior.csv'), 'utf8');
    };
    expect(posterior(2)).toBe(posterior(1));
  });

  // Only on Linux can the drivers be hidden.
  if (process.platform === 'linux') {
    test('without an adapter, the status is 2 and nothing but the cause and the remedy is printed', () => {
      const none = join(folder, 'no-driver.json');
      const { status, stderr } = spawnSync(
        process.execPath,
        [SPICULE, 'simulate', ...PAPER, '--backend', 'webgpu', '--out', '-'],
        {
          env: { ...process.env, VK_DRIVER_FILES: none, VK_ICD_FILENAMES: none, VK_ADD_DRIVER_FILES: none },
          encoding: 'utf8',
        },
      );
      expect(status).toBe(2);
      expect(stderr).toMatch(/error: WebGPU found no adapter.*\n.*--backend wasm\.\n$/);
      expect(stderr).not.toMatch(/Warning|\.cpp/);
    });
  }
});
