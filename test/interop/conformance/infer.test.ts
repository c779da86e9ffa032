// A small run on each back end that holds a device, on spectra from another back end.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareWithTruth } from '@spicule/inference';
import { EXAMPLE, truthOf } from '@spicule/model';
import { readRun } from '@spicule/runs';
import { leavePanelsBlank, scratchFolder } from '../../support/cli';
import { PAPER, succeed } from '../../support/tiny-run';
import { describeWith } from '../peers';

const TRUTH = { density: 0.12, width: 0.15, opacity: 0.5, sigma_l: 2 };
const PRIORS = {
  density: { min: 0.05, max: 0.4 },
  width: { min: 0.05, max: 0.4 },
  sigma_l: { min: 1, max: 3 },
  ...{ opacity: TRUTH.opacity, sigma_r: EXAMPLE.parameters.sigma_r, intensity_scale: 1, limb_offset: 0 },
  ...{ mean_mu: 0.25, concentration_mu: 4, mean_speed: 50, concentration_v: 22 },
  ...{ wavelength_shift: 0, stray_light: 0 },
};
/** In the working coordinates. */
const PRIOR_RANGES = { density: Math.log(8), width: 0.35, sigma_l: Math.log(3) };
leavePanelsBlank();
const folder = scratchFolder();

for (const [backend, peer, device] of [
  ['native', 'tensorflow', /TensorFlow 2\.\d+/],
  ['webgpu', 'webgpu', /\w/],
]) {
  describeWith([peer], backend, () => {
    test('infer recovers three parameters, and states its device', async () => {
      const [table, config, out] = ['.csv', '.json', ''].map((ending) => join(folder, backend + ending));
      const theta = Object.entries(TRUTH).map((entry) => entry.join('='));
      succeed(
        'simulate',
        ...PAPER,
        '--backend',
        'wasm',
        '--theta',
        theta.join(),
        '--heights',
        '3.3Mm,5Mm',
        '--profiles',
        30,
        '--out',
        table,
      );
      writeFileSync(config, JSON.stringify({ backend, priors: PRIORS, maxSimulations: 500, particles: 200 }));
      const { stderr } = succeed('infer', table, ...PAPER, '--config', config, '--out', out);

      const run = await readRun(out);
      expect(run.record).toMatchObject({ backend, device: expect.stringMatching(device) });
      expect(stderr).toContain(`Simulating on ${run.record.device} (${backend})`);
      const { coordinates } = compareWithTruth(run, truthOf(TRUTH));
      for (const [name, range] of Object.entries(PRIOR_RANGES)) {
        expect(Math.abs(coordinates[name].z)).toBeLessThan(3.5);
        expect(coordinates[name].sd).toBeLessThan(range / Math.sqrt(12) / 2);
      }
    });
  });
}
