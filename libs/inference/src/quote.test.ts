import { normalQuantile, range } from '@spicule/numerics';
import { kindOf, quotesOf } from './quote';

const shares = range(2000).map((i) => (i + 0.5) / 2000);
const weights = shares.map(() => 1 / shares.length);
const bell = (centre, sd) => shares.map((share) => centre + sd * normalQuantile(share));
const halfBell = (edge, sd) => shares.map((share) => edge + sd * normalQuantile(0.5 + share / 2));

// The same cases under a prior that is even from 0 to 30, and one that is even in the logarithm over four decades.
describe.each([
  ['linear', (x) => x],
  ['logarithmic', (x) => 10 ** ((4 * x) / 30 - 11)],
])('under a %s prior', (_, inUnit) => {
  const prior = shares.map((share) => inUnit(30 * share));
  test.each([
    ['value', bell(15, 3)],
    ['value', bell(1, 0.2)],
    ['upper-limit', halfBell(0, 4)],
    ['lower-limit', halfBell(30, -4)],
    ['prior', shares.map((share) => 2 + 27 * share)],
  ])('a posterior is a %s (%#)', (quote, values) => {
    expect(kindOf(values.map(inUnit), weights, prior)).toBe(quote);
  });
});

test('a limit is the 99% quantile', () => {
  const sample = (free) => ({ weights, parameters: { free }, derived: {} });
  expect(quotesOf(sample(halfBell(0, 0.1)), sample(shares)).free).toEqual({
    kind: 'upper-limit',
    limit: expect.closeTo(0.2576, 2),
  });
});

test('a flux that is known to a factor of two is a value, though its prior reaches 0', () => {
  const prior = shares.map((share) => (share < 0.1 ? 0 : 10 ** (-6 - 20 * (1 - share) ** 2)));
  expect(
    kindOf(
      bell(-8.5, 0.3).map((log) => 10 ** log),
      weights,
      prior,
    ),
  ).toBe('value');
});

test('what the prior fixes is not judged', () => {
  const sample = (free) => ({ weights, parameters: { free, fixed: shares.map(() => 0.1) }, derived: {} });
  expect(quotesOf(sample(bell(0.5, 0.01)), sample(shares))).toEqual({ free: { kind: 'value' } });
});

test('an added part is a limit until it lies 5 standard deviations from off, if its prior begins there', () => {
  const sample = (sway) => ({ weights, parameters: { sway }, derived: {} });
  const quote = (values, least = 0) =>
    quotesOf(sample(values), sample(shares.map((share) => least + (30 - least) * share)), { sway: 0 }).sway
      .kind;
  expect([quote(bell(12, 3)), quote(bell(12, 2)), quote(bell(15, 3.1), 4)]).toEqual([
    'upper-limit',
    'value',
    'value',
  ]);
});
