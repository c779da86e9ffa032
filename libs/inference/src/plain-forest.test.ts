import {
  completeParameters,
  completePriors,
  EXTENDED_MODEL,
  NLTE_MODEL,
  PAPER_MODEL,
  TWO_POPULATIONS_MODEL,
  withLighting,
} from '@spicule/model';
import { range } from '@spicule/numerics';
import { partsOff, withoutRepeatedPlain, withPlainForest } from './plain-forest';
import { posteriorTable } from './results';

const MODEL = withLighting(EXTENDED_MODEL, 'disc');

test('a part is switched off only if its prior allows that', () => {
  const priors = completePriors(MODEL, {
    sway: { min: 5, max: 30 },
    torsion: 8,
    fading: { min: 0, max: 0.2 },
  });
  expect(partsOff(MODEL, priors, {})).toEqual({
    ...{ shape_l: 2, shape_r: 2, opacity_spread: 0, width_spread: 0, fading: 0, speed_growth: 0 },
    width_growth: 0,
  });
});

test('a part that the full fit shows stays on, unless its prior lies all to one side', () => {
  const off = partsOff(MODEL, completePriors(MODEL), {
    width_growth: { q05: 0.02, q95: 0.06 },
    shape_l: { q05: 1.3, q95: 1.8 },
    speed_growth: { q05: -0.1, q95: 0.01 },
    sway: { q05: 12, q95: 16 },
  });
  expect(Object.keys(off).sort()).toEqual([
    'fading',
    'opacity_spread',
    'shape_r',
    'speed_growth',
    'sway',
    'torsion',
    'width_spread',
  ]);
});

test('a comparison fits a plain forest only once', () => {
  const keepsPlain = (...models) => withoutRepeatedPlain(models)[0].plainForest ?? false;
  expect(keepsPlain(EXTENDED_MODEL, PAPER_MODEL, TWO_POPULATIONS_MODEL)).toBe(true);
  expect(keepsPlain(EXTENDED_MODEL, NLTE_MODEL)).toBe(false);
  expect(keepsPlain(MODEL, PAPER_MODEL)).toBe(false);
});

function runOf(count, logEvidence, valuesAt) {
  const particles = range(count).map((i) => completeParameters(MODEL, valuesAt((i + 0.5) / count)));
  return {
    posterior: posteriorTable(MODEL, particles, new Float64Array(count).fill(1 / count)),
    summary: {
      log_evidence: logEvidence,
      simulations: count,
      seconds: 1,
      ess: 100,
      warnings: [],
      quote: { shape_l: { kind: 'prior' } },
    },
    diagnostics: { priors: completePriors(MODEL), check: { tests: [{ heightMm: 4 }] } },
  };
}

const full = runOf(400, 0, (share) => ({ density: 2, sway: 14 + share, shape_l: 1.2 + 2.8 * share }));
const mixedAt = (logEvidence) =>
  withPlainForest(
    MODEL,
    full,
    runOf(200, logEvidence, () => ({ density: 1 })),
  );

test.each([
  [-100, 0],
  [-10 * Math.log(3), 0.25],
  [50, 0.5],
])('at ln odds of %f the plain forest has the weight %f', (logOdds, weight) => {
  const { summary, posterior } = mixedAt(logOdds);
  expect(posterior.parameters.density).toHaveLength(400);
  // One row in 400 may be lost to rounding.
  expect(Math.abs(summary.parameters.density.mean - (2 - weight))).toBeLessThan(1.001 / 400);
  expect(summary.log_evidence).toBeCloseTo(Math.log((1 + Math.exp(logOdds)) / 2), 9);
  expect(summary.simulations).toBe(600);
});

test('a part that the plain forest does as well without is a limit, and an unknown one stays unknown', () => {
  expect(mixedAt(-100).summary.quote).toMatchObject({ sway: { kind: 'value' }, shape_l: { kind: 'prior' } });
  expect(mixedAt(0).summary.quote).toMatchObject({
    sway: { kind: 'upper-limit' },
    shape_l: { kind: 'prior' },
  });
});
