// From a synthetic raster, made by the reference simulator, to a posterior.
import { join } from 'node:path';
import { compareWithTruth } from '@spicule/inference';
import { EXAMPLE, POLAR_EXAMPLE, truthOf } from '@spicule/model';
import { readRun } from '@spicule/runs';
import { scratchFolder, spicule } from '../support/cli';
import { PAPER } from '../support/tiny-run';
import { compileOracle, describeWith, FALC, python, REFERENCE, THOROUGH } from './peers';
import { sunRasters } from './sun-raster';

const NAMES = Object.keys(EXAMPLE.parameters).slice(0, 9);
/** What 120 moments of the example allow at best, by their Fisher information, with the calibration fitted. */
const FISHER_LIMITS = [0.053, 0.032, 0.03, 0.72, 0.0019, 0.0006, 0.057, 0.03, 0.034];
const folder = scratchFolder();

const POLAR = NAMES.map((name) => POLAR_EXAMPLE.parameters[name]);

/** Writes it, and gives the words that `infer` needs for it. */
function polarRaster() {
  const { illumination, write } = sunRasters(folder);
  const raster = write('polar.fits', NAMES.map((name, j) => `${name}=${POLAR[j]}`).join(' '));
  return [raster, '--illumination', illumination];
}

/** `raster.py` has an ideal instrument. */
function inferFromIdealRaster(name, theta, options) {
  const raster = join(folder, `${name}.fits`);
  python(
    join(REFERENCE, 'raster.py'),
    compileOracle(folder),
    FALC,
    raster,
    '--theta',
    theta.join(),
    ...options,
  );
  return inferFrom(name, theta, [raster, '--illumination', FALC, '--wing-limb', 0, '--psf', 'none']);
}

async function inferFrom(name, theta, words) {
  const out = join(folder, name);
  expect(spicule('infer', ...words, ...PAPER, '--out', out).status).toBe(0);
  const truth = truthOf(Object.fromEntries(NAMES.map((parameter, i) => [parameter, theta[i]])));
  const run = await readRun(out);
  const { coordinates, warnings } = compareWithTruth(run, truth);
  const verdicts = Object.values(coordinates).slice(0, NAMES.length);
  const listed = (of) => verdicts.map((verdict) => verdict[of].toPrecision(2)).join(' ');
  process.stderr.write(
    `${name}: ${run.summary.seconds.toFixed(0)} s; z ${listed('z')}; sd ${listed('sd')}; ${warnings}\n`,
  );
  for (const { z } of verdicts) expect(Math.abs(z)).toBeLessThan(3.5);
  expect(warnings).not.toContain('model-mismatch');
  return { verdicts, scale: run.summary.parameters.intensity_scale };
}

describeWith(['cc', 'python'], 'infer on rasters from the reference writer', () => {
  test('the polar example, with all that the real instrument adds', async () => {
    const { verdicts } = await inferFrom('polar', POLAR, polarRaster());
    const [density, , , speed, , , , , radius] = verdicts.map(({ sd }) => sd);
    expect([density < 0.3, speed < 5, radius < 0.17]).toEqual([true, true, true]);
  }, 900_000);

  test('the example, with missing exposures and cosmic rays', async () => {
    const { verdicts } = await inferFromIdealRaster(
      'example',
      NAMES.map((name) => EXAMPLE.parameters[name]),
      ['--faults'],
    );
    verdicts.forEach(({ sd }, j) => expect(sd).toBeLessThan(1.3 * FISHER_LIMITS[j]));
  }, 900_000);

  if (THOROUGH) {
    test('the extended model does not take the flow of the polar example for sway', async () => {
      const out = join(folder, 'extended');
      expect(
        spicule('infer', ...polarRaster(), '--model', 'extended', '--lighting', 'disc', '--out', out).status,
      ).toBe(0);
      const { sway } = (await readRun(out)).summary.parameters;
      expect(sway.mean).toBeLessThan(3.5 * sway.sd);
    }, 900_000);

    test('sparse, upright and slow spicules, seen 20% too brightly', async () => {
      const { scale } = await inferFromIdealRaster(
        'upright',
        [0.15, 6, 2, 3, 17, 0.09, 0.6, 2.6, 0.3],
        ['--sensitivity', '1.2', '--limb', 'west'],
      );
      expect(Math.abs(scale.mean - 1.2)).toBeLessThan(3.5 * scale.sd);
    }, 900_000);

    test('fat, faint and fast spicules, in binned pixels', async () => {
      const options = ['--limb', 'north', '--spectral-binning', '2', '--spatial-binning', '2'];
      await inferFromIdealRaster('fast', [0.3, 3, 3, 8, 10, 0.2, 0.06, 2, 1], options);
    }, 900_000);
  }
});
