import { interpolate, mean, range } from '@spicule/numerics';
import { LINES } from '../lines';
import { defaultIllumination } from './default-illumination';
import { observedIllumination } from './observed-disc';

function discAverage({ wavelengthsA, mus, intensities }, wavelengthA) {
  const ringMus = range(500).map((ring) => Math.sqrt((ring + 0.5) / 500));
  const averages = intensities.map((row) => mean(ringMus.map((mu) => interpolate(mus, row, mu))));
  return interpolate(wavelengthsA, averages, wavelengthA);
}

// Worked out from Koza et al.'s coefficients, at 0.17 Å to the blue of k and at the centre of h.
test.each([
  [0.15, LINES[0].restA - 0.17, 282_000],
  [0.17, LINES[0].restA - 0.17, 395_400],
  [0.15, LINES[1].restA, 128_000],
])("at an index of %d, the disc's average at %d Å is that of the mosaics", (mgIndex, wavelengthA, wanted) => {
  expect(discAverage(observedIllumination(['k', 'h'], mgIndex), wavelengthA) / wanted).toBeCloseTo(1, 2);
});

test('far from the lines it is FAL-C, and it has no step on the way there', () => {
  const [observed, falc] = [observedIllumination(['k']), defaultIllumination(['k'])];
  expect(observed.intensities[0]).toEqual(falc.intensities[0]);
  const wing = range(10).map((step) => discAverage(observed, LINES[0].restA - 1.3 - 0.1 * step));
  for (const step of range(9)) expect(Math.abs(wing[step + 1] / wing[step] - 1)).toBeLessThan(0.15);
});
