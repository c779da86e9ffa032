// Do the intervals hold the truth as often as they say? These are small runs with lifetimes and the instrument, and
// tools/bench/coverage.ts makes whole ones. It needs no peer, but is too slow for `npm test`.
import { useBackend } from '@spicule/devices';
import {
  completeSettings,
  loadSourceFunction,
  parameterSpace,
  rasterExperiment,
  runTrial,
} from '@spicule/inference';
import { completePriors, PAPER_MODEL } from '@spicule/model';
import { childKey, mean, range, seedKey } from '@spicule/numerics';

const TRIALS = 20;
const priors = {
  density: { min: 0.1, max: 1 },
  width: { min: 0.03, max: 0.1 },
  opacity: { min: 0.3, max: 3 },
  mean_mu: 0.6,
  concentration_mu: 6.5,
  mean_speed: 52,
  concentration_v: 23,
  sigma_l: 5,
  sigma_r: 0.28,
  intensity_scale: 1,
  limb_offset: 0,
};

test('truths from the prior lie as far from the means as the error bars say', async () => {
  await useBackend('wasm');
  const whole = rasterExperiment(loadSourceFunction({ sourceFunction: 'surrogate' }).table, PAPER_MODEL);
  const rows = range(3);
  const experiment = {
    ...whole,
    heightsMm: rows.map((h) => whole.heightsMm[h]),
    besideMm: rows.map((h) => whole.besideMm[h]),
    counts: rows.map(() => 80),
    exposuresPerForest: 5,
  };
  const space = parameterSpace(PAPER_MODEL, completePriors(PAPER_MODEL, priors), whole.heightsMm[0]);
  const settings = completeSettings({ priors, particles: 600 });
  const scores = [];
  for (const key of range(TRIALS).map((trial) => childKey(seedKey(1), trial))) {
    const truth = space.parametersAt(space.prior.sample(1, key)[0]);
    const { coordinates } = await runTrial(experiment, { truth, settings, key, timed: true }, { workers: 1 });
    scores.push(...Object.values(coordinates).map(({ z }) => z));
  }
  // The scores of one trial correlate, so they count as two and not three.
  const count = 2 * TRIALS;
  expect(Math.abs(mean(scores))).toBeLessThan(3 / Math.sqrt(count));
  // The 0.5% and 99.5% points of χ² with 40 degrees. Error bars 1.5 times too narrow exceed the second 88 times in 100.
  const chiSquare = count * mean(scores.map((z) => z * z));
  expect(chiSquare).toBeGreaterThan(20.7);
  expect(chiSquare).toBeLessThan(66.8);
}, 1_200_000);
