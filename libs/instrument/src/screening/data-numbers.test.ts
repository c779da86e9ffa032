import { disc, expectForest, extract, forest, inputError, type Scenario } from '../testing/frames';

/** The sum, the mean or one of `count` rows, in place of them all. */
const binned = (count: number, pixels: number, divisor: number): Scenario => ({
  rowsBinned: count,
  sun: (pixel) => pixels * (disc(pixel) + forest(pixel)),
  readNoiseDn: 1.2 * Math.sqrt(pixels),
  detector: (dn) => dn / divisor,
});

test.each([2, 3])('sums of %i rows, made after the download, are calibrated', (count) => {
  expectForest(extract(binned(count, count, 1)).observation);
});

test.each<[string, Scenario, RegExp]>([
  ['means of two rows', binned(2, 2, 2), /averaged, thinned or resampled.*2 times/],
  ['means of three rows', binned(3, 3, 3), /averaged, thinned or resampled.*3 times/],
  ['every second row', binned(2, 1, 1), /averaged, thinned or resampled/],
  ['sums of two exposures', binned(1, 2, 1), /sums of 2 exposures.*read noise/],
  ['sums of three exposures', binned(1, 3, 1), /sums of 3 exposures/],
  ['values clipped at 0', { detector: (dn) => Math.max(0, dn) }, /lost its negative values/],
  ['values clipped at −1', { detector: (dn) => Math.max(-1, dn) }, /lost its negative values/],
  ['absolute values', { detector: Math.abs }, /lost its negative values/],
])('%s are refused', (_, scenario, message) => {
  expect(() => extract({ exposures: 3, ...scenario })).toThrow(inputError(message));
});
