import { EXTENDED_MODEL, withLighting } from '@spicule/model';
import { fallsShort, withTwoPopulations } from './infer';
import { completeSettings } from './settings';

const run = (pValue, ...codes) => ({
  summary: { log_evidence: 0, warnings: codes.map((code) => ({ code })) },
  diagnostics: { fit: { pValue } },
});

test('one population falls short if it fits poorly or twice, but a stalled search shows neither', () => {
  const runs = [
    run(0.9),
    run(0.9, 'prior-edge'),
    run(0.3),
    run(0.9, 'model-mismatch'),
    run(0.9, 'rival-solution'),
  ];
  expect(runs.map(fallsShort)).toEqual([false, false, true, true, true]);
  expect(fallsShort(run(0.001, 'model-mismatch', 'stalled'))).toBe(false);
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
