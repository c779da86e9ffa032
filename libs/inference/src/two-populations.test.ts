import { completePriors, EXTENDED_MODEL, withLighting } from '@spicule/model';
import { completeSettings } from './settings';
import { fallsShort, tempered, withTwoPopulations } from './two-populations';

const estimates = (mean) => ({
  ...Object.fromEntries(['shape_l', 'shape_r'].map((name) => [name, { mean: 2, sd: 0 }])),
  ...{ sway: { mean: 14, sd: 1 }, width_growth: { mean: 0, sd: 0.01 }, speed_growth: { mean, sd: 0.01 } },
});
const run = (pValue, ...codes) => ({
  summary: { log_evidence: 0, parameters: estimates(0), warnings: codes.map((code) => ({ code })) },
  diagnostics: { fit: { pValue }, priors: completePriors(EXTENDED_MODEL) },
});
const fallShort = (...runs) => runs.map((one) => fallsShort(EXTENDED_MODEL, one));

test('one population falls short if its spicules clearly grow faster with height', () => {
  const good = run(0.9);
  const growing = (mean) => ({ ...good, summary: { ...good.summary, parameters: estimates(mean) } });
  expect(fallShort(growing(0.02), growing(0.04), growing(-0.04))).toEqual([false, true, false]);
});

test('one population falls short if it fits poorly or twice, but a stalled search shows neither', () => {
  const runs = [
    run(0.9),
    run(0.9, 'prior-edge'),
    run(0.3),
    run(0.9, 'model-mismatch'),
    run(0.9, 'rival-solution'),
  ];
  expect(fallShort(...runs)).toEqual([false, false, true, true, true]);
  expect(fallShort(run(0.001, 'model-mismatch', 'stalled'))).toEqual([false]);
});

test('two populations keep the lighting, the clock and the priors that they have', () => {
  const range = { min: 1, max: 9 };
  const priors = { alpha_mu: range, mean_length: range, sway: 12, lifetime: 100 };
  const first = completeSettings({ model: withLighting(EXTENDED_MODEL, 'disc'), priors });
  const second = withTwoPopulations(first);
  expect(second.priors).toEqual({ alpha_mu: range, alpha_mu_2: range, mean_length: range, lifetime: 100 });
  expect([second.model.populations.length, second.model.lighting, second.model.evolves]).toEqual([
    2,
    undefined,
    true,
  ]);
});

test.each([
  [-10 * Math.log(3), true, 0.25],
  [-100, true, 0],
  [-100, false, 0.5],
])('at ln odds of %f against a model that fits: %s, the other has the weight %f', (logOdds, fits, weight) => {
  const ranking = tempered([
    { log_evidence: 0, weight: 0.5, fits },
    { log_evidence: logOdds, weight: 0.5, fits },
  ]);
  expect(ranking.map((model) => model.weight)).toEqual([expect.closeTo(1 - weight), expect.closeTo(weight)]);
});
