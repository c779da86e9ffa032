import { completePriors, PAPER_MODEL } from '@spicule/model';
import { normalCdf, Random, range, seedKey } from '@spicule/numerics';
import { contrastRuns, isMoved } from './contrast';
import { estimates } from './results';

const COUNT = 4000;
const [SCALE_SD, LENGTH_SD, TIE] = [0.05, 0.07, -0.7];

/** ln length is normal, and tied to ln of the intensity scale. The particles come from a law twice as wide. */
function run(seed: number, length: number, { scale = 1, start = '2016-02-21', priors = {} } = {}) {
  const random = new Random(seedKey(seed));
  const pairs = range(COUNT).map(() => [random.normal(), 2 * random.normal()]);
  const weights = pairs.map(([, z]) => Math.exp((-3 * z * z) / 8));
  const parameters = {
    intensity_scale: pairs.map(([z]) => scale * Math.exp(SCALE_SD * z)),
    limb_offset: pairs.map(() => 0.2 * random.normal()),
    sigma_l: pairs.map(([y, z]) => length * Math.exp(LENGTH_SD * (TIE * y + Math.sqrt(1 - TIE ** 2) * z))),
    speed_growth: pairs.map(([, z]) => length / 100 - 0.05 + 0.01 * z),
    width: pairs.map(() => 0.05),
  };
  return {
    name: String(seed),
    posterior: { weights, parameters, derived: {} },
    summary: { parameters: estimates(parameters, weights), derived: {} },
    priors: completePriors(PAPER_MODEL, priors),
    record: {
      ...{
        model: PAPER_MODEL,
        inputs: [`${seed}.fits`],
        observationSha256: String(seed),
        illuminationSha256: '',
      },
      observation: { start, end: `${start}T01` },
    },
  };
}

/** The 5% point of 2,600 effective draws from each of two runs has an error of 0.04 sd. */
function expectRatio({ ratio, probabilityGreater }, median: number, sd: number) {
  for (const [level, z] of [
    ['q05', -1.645],
    ['q50', 0],
    ['q95', 1.645],
  ])
    expect(Math.abs(Math.log(ratio[level] / median) / sd - z)).toBeLessThan(4 * 0.04);
  expect(Math.abs(probabilityGreater - normalCdf(Math.log(median) / sd))).toBeLessThan(0.03);
}

const reference = run(1, 5);

test('years apart, the errors add, and what may be negative has only a difference', () => {
  const { calibration, overlapping, quantities } = contrastRuns(
    reference,
    run(2, 5.5, { start: '2019-01-01' }),
  );
  expect([calibration, overlapping, Object.keys(quantities)]).toEqual([
    'separate',
    false,
    ['sigma_l', 'speed_growth'],
  ]);
  expectRatio(quantities.sigma_l, 1.1, Math.SQRT2 * LENGTH_SD);
  expect(quantities.speed_growth.ratio).toBeUndefined();
  expect(Math.abs(quantities.speed_growth.difference.q50 - 0.005)).toBeLessThan(0.001);
});

test("on one day, the calibration's share cancels, and so does the difference that it made", () => {
  const { calibration, quantities } = contrastRuns(reference, run(2, 5.5, { scale: Math.exp(SCALE_SD) }));
  expect(calibration).toBe('shared');
  expectRatio(
    quantities.sigma_l,
    1.1 * Math.exp(-TIE * LENGTH_SD),
    LENGTH_SD * Math.sqrt(2 * (1 - TIE ** 2)),
  );
});

test('a calibration is not shared against the evidence, against the wish, or beyond the usual prior', () => {
  const vague = { intensity_scale: { mean: 1, sd: 2 } };
  const cases = [
    contrastRuns(reference, run(2, 5.5, { scale: 1.4 })),
    contrastRuns(reference, run(2, 5.5), 'separate'),
    contrastRuns(reference, run(2, 5.5, { priors: vague })),
  ];
  expect(cases.map(({ calibration }) => calibration)).toEqual(['conflicting', 'separate', 'shared']);
  for (const { quantities } of cases) expectRatio(quantities.sigma_l, 1.1, Math.SQRT2 * LENGTH_SD);
  expect(contrastRuns(reference, reference).overlapping).toBe(true);
});

test('half of the spectra seldom move a result by chance, where a prior that moves it as far is noticed', () => {
  const random = new Random(seedKey(3));
  const [whole, halves] = [
    { mean: 0, q50: 0, sd: 1 },
    range(4000).map(() => ({ q50: random.normal(), sd: Math.SQRT2 })),
  ];
  // Beyond √8 standard deviations lie 0.47%, which is 19 ± 4.3 of these.
  expect(Math.abs(halves.filter((half) => isMoved(whole, half, true)).length - 19)).toBeLessThan(4 * 4.3);
  expect(isMoved(whole, { q50: 1.2, sd: Math.SQRT2 }, false)).toBe(true);
});
