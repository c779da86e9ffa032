import { mean, Random, range, seedKey } from '@spicule/numerics';
import fc from 'fast-check';
import { locateLine } from './photospheric-lines';

const NICKEL_A = 2799.474;
const grid = (stepA: number) => range(Math.round(1 / stepA)).map((i) => NICKEL_A - 0.5 + i * stepA);
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

test('finds a line of any likely depth, width and place, on a sloping wing', () => {
  const line = fc.record({
    shiftA: between(-0.1, 0.1),
    depth: between(0.25, 0.8),
    widthA: between(0.03, 0.06),
    slope: between(-0.4, 0.4),
    binning: fc.constantFrom(1, 2),
  });
  const isFound = fc.property(line, ({ shiftA, depth, widthA, slope, binning }) => {
    const wavelengthsA = grid(0.02546 * binning);
    const sun = (wavelengthA: number) => {
      const offsetA = wavelengthA - NICKEL_A - shiftA;
      return 40 * (1 + slope * offsetA) * (1 - depth * Math.exp(-0.5 * (offsetA / widthA) ** 2));
    };
    const spectrum = wavelengthsA.map((wavelengthA) =>
      mean(range(binning).map((i) => sun(wavelengthA + 0.02546 * (i - (binning - 1) / 2)))),
    );
    expect(Math.abs(locateLine(wavelengthsA, spectrum, NICKEL_A) - NICKEL_A - shiftA)).toBeLessThan(0.002);
  });
  fc.assert(isFound, { seed: 1 });
});

test.each([0.01, 0.1, 0.5])('seldom takes noise of %f of the wing for a line', (noise) => {
  const random = new Random(seedKey(2));
  const wavelengthsA = grid(0.02546);
  const found = range(200).filter(
    () =>
      locateLine(
        wavelengthsA,
        wavelengthsA.map(() => 1 + noise * random.normal()),
        NICKEL_A,
      ) !== undefined,
  );
  expect(found.length).toBeLessThan(4);
});
