import fc from 'fast-check';
import { range, sum } from '@spicule/numerics';
import { disc, extract, forest, gaussian, inputError, K_A, PIXEL_A, type Scenario } from '../testing/frames';
import { lineOffsetA } from './k-line';

/** Fe I, Mn I, Ni I and Fe I. Mn I is the deepest. */
const LINES = [
  [2798.6, 0.4],
  [2799.094, 0.7],
  [2799.474, 0.5],
  [2799.972, 0.4],
];
const withLines = (lines: number[][], errorA: number): Scenario => ({
  exposures: 3,
  wavelengthsA: [2794.5, 2800.4],
  errorA,
  sun: (pixel) =>
    disc(pixel) *
      (1 - sum(lines.map(([restA, depth]) => depth * gaussian(pixel.wavelengthA - restA, 0.04)))) +
    forest(pixel),
});

test.each<[string, number[][], number, number]>([
  ['puts Mn I at the place of Ni I', LINES, 0.38, 0.38],
  ['is a few pixels', LINES, -0.09, -0.09],
  ['is seen without Ni I', LINES.slice(0, 2), 0.05, 0.05],
  ['is that of air', LINES, -0.824 + 0.03, 0.03],
])('an error that %s is removed', (_, lines, errorA, zeroA) => {
  const { instrument, wavelengthsA } = extract(withLines(lines, errorA)).observation;
  const { value, sd } = instrument.wavelengthZeroA;
  expect(Math.abs(value - zeroA)).toBeLessThan(3 * sd);
  expect(sd).toBeLessThan(0.005);
  const pixels = (wavelengthsA[0] - 2794.5) / PIXEL_A;
  expect(Math.abs(pixels - Math.round(pixels)) * PIXEL_A).toBeLessThan(3 * sd);
});

test.each<[number, number[][], RegExp]>([
  [-0.64, LINES, /0\.6\d Å to the blue.*cut off/s],
  [1.3, LINES, /1\.[23]\d Å to the red/],
  [0.38, [], /0\.3\d Å to the red/],
])(
  'a line that is %f Å off is refused, unless the disc bears out a small error',
  (errorA, lines, message) => {
    expect(() => extract(withLines(lines, errorA))).toThrow(inputError(message));
  },
);

test('a moving spicule on a slit without disc is no error of the header', () => {
  const sun = (pixel) => forest({ ...pixel, wavelengthA: pixel.wavelengthA - 0.3 });
  const { observation, notes } = extract({ exposures: 3, arcsec: [3, 16], sun }, { limbAtArcsec: 1.5 });
  expect(notes.join()).toMatch(/Kept the header's wavelengths/);
  expect(observation.wavelengthsA[0]).toBeCloseTo(2794.1 + 50 * PIXEL_A, 4);
});

test('k is located with one peak or two, in its trough or without', () => {
  const real = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const wavelengthsA = range(240).map((i) => K_A - 3 + i * PIXEL_A);
  const isFound = fc.property(
    real(-1.5, 1.5),
    real(0, 0.2),
    real(0.06, 0.15),
    real(0, 6),
    (shiftA, splitA, sdA, wings) => {
      const spectrum = wavelengthsA.map((wavelengthA) => {
        const offsetA = Math.abs(wavelengthA - K_A - shiftA);
        return wings * offsetA + 50 * gaussian(offsetA - splitA, sdA);
      });
      expect(Math.abs(lineOffsetA(wavelengthsA, spectrum) - shiftA)).toBeLessThan(0.02);
    },
  );
  fc.assert(isFound, { seed: 1, numRuns: 40 });
});
