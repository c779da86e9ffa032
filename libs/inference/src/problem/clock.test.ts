import { range } from '@spicule/numerics';
import fc from 'fast-check';
import { changePlan, inBursts } from './change-plan';
import { clockOf, scheduleOf } from './clock';

const WAVELENGTHS_A = range(79).map((pixel) => 2796.352 + (pixel - 39) * 0.0256);
const pairsIn = (stretches) =>
  stretches.flatMap((flat) => range(flat.length / 2).map((i) => flat.slice(2 * i, 2 * i + 2)));
const scan = (steps, stepArcsec, repeats, offsetArcsec = 0) => ({
  timesS: range(steps * repeats).map((i) => 10 * i),
  positionsArcsec: range(steps * repeats).map((i) => offsetArcsec + (i % steps) * stepArcsec),
});

test('heights that lack different exposures share the others', () => {
  const { gapsS, momentOf } = scheduleOf([{ timesS: [0, 10, 100] }, { timesS: [10, 25, 100] }]);
  expect(gapsS).toEqual([Infinity, 10, 15, 75]);
  expect(momentOf).toEqual([
    [0, 1, 3],
    [1, 2, 3],
  ]);
});

test('the steps of a coarse scan are unrelated, also where the slit is slanted', () => {
  const { gapsS, momentOf } = scheduleOf([scan(2, 2, 3), scan(2, 2, 3, 2.1)]);
  expect(gapsS).toEqual([Infinity, 20, 20, Infinity, 20, 20]);
  expect(momentOf).toEqual(range(2).map(() => [0, 3, 1, 4, 2, 5]));
});

test('the steps of a dense scan share a forest in strips, but are compared only with themselves', () => {
  const clock = [scan(10, 0.35, 12)];
  expect(scheduleOf(clock).gapsS.filter((gapS) => gapS === Infinity)).toHaveLength(2);
  const { lagsS, pairs } = changePlan(clock, WAVELENGTHS_A, [[0]]);
  expect(lagsS).toEqual([100, 200, 300]);
  expect(pairsIn(pairs[0].flat()).filter(([first, second]) => (second - first) % 10 !== 0)).toEqual([]);
});

test('a slit along the limb shows unrelated places at one time', () => {
  const { gapsS } = scheduleOf([{ timesS: [0, 0, 30, 30], positionsArcsec: [0, 2, 0, 2] }]);
  expect(gapsS).toEqual([Infinity, 30, Infinity, 30]);
});

test('a single scan shows no change', () => {
  expect(changePlan([scan(64, 0.35, 1)], WAVELENGTHS_A, [[0]])).toBeUndefined();
});

test.each([
  [{}, /no times/],
  [{ timesS: [0, 0] }, /same time and no place/],
])('spectra without a clock cannot evolve (%#)', (when, message) => {
  expect(() => clockOf({ series: [{ heightMm: 4, profiles: [[], []], ...when }] })).toThrow(message);
});

test('with any gaps, pairs lie near their lag, and the bursts of a rough simulation keep every lag', () => {
  const steps = fc.array(fc.constantFrom(1, 1, 1, 1, 1, 2, 3, 40), {
    minLength: 60,
    maxLength: 300,
    size: 'max',
  });
  fc.assert(
    fc.property(steps, fc.integer({ min: 1, max: 500 }), (gaps, cadenceS) => {
      let timeS = 0;
      const timesS = gaps.map((gap) => (timeS += gap * cadenceS));
      const plan = changePlan([{ timesS }], WAVELENGTHS_A, [[0]]);
      const rough = inBursts(plan, [timesS.length], 50);
      const roughS = rough.kept[0].map((profile) => timesS[profile]);
      expect(roughS.length).toBeLessThan(110);
      for (const [{ pairs }, times] of [
        [plan, timesS],
        [rough.plan, roughS],
      ])
        plan.lagsS.forEach((lagS, lag) => {
          const apartS = pairsIn(pairs[0][lag]).map(([first, second]) => times[second] - times[first]);
          expect(apartS.length).toBeGreaterThan(1);
          expect(apartS.filter((s) => !(Math.abs(Math.log(s / lagS)) < Math.LN2))).toEqual([]);
        });
    }),
    { seed: 1, numRuns: 30 },
  );
});
