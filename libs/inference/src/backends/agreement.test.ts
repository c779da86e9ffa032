import { Random, range, seedKey } from '@spicule/numerics';
import { agreementOf } from './agreement';

const random = new Random(seedKey(1));
const draw = (spoil = (x) => x) =>
  range(24).map(() => [7, ...range(50).map(() => random.normal()), spoil(random.normal())]);

test('simulations of one distribution pass', () => {
  expect(range(50).filter(() => !agreementOf(draw(), draw()).passed)).toEqual([]);
});

test('garbage or NaN in one summary fails', () => {
  for (const spoil of [(x) => 1e3 * x, () => NaN])
    expect(agreementOf(draw(), draw(spoil)).passed).toBe(false);
});

test('a bias of one standard deviation fails with 100 simulations, and one that chance explains passes', () => {
  // Values of ±1 have the variance 1, so the difference of two means has the standard error √(2 / 100) = 0.14.
  const shifted = (bias) => range(100).map((i) => [bias + (-1) ** i]);
  const verdicts = [0.7, 1].map((bias) => agreementOf(shifted(0), shifted(bias)));
  expect(verdicts).toMatchObject([
    { passed: true, deviation: expect.closeTo(4.95) },
    { passed: false, deviation: expect.closeTo(7.07) },
  ]);
});

test('values are held to their tolerance, as a share of the largest in their row', () => {
  const passes = (value) => agreementOf([[100, 1]], [[100, value]], 1e-3).passed;
  expect([1.09, 1.11, NaN].map(passes)).toEqual([true, false, false]);
});
