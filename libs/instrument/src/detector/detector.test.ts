import {
  disc,
  expectForest,
  extract,
  forest,
  gaussian,
  K_A,
  lightOverForest,
  type Scenario,
} from '../testing/frames';

describe('a dark spot on the line', () => {
  const dusty = (arcsec: number): Scenario => ({
    sun: (pixel) =>
      (disc(pixel) + forest(pixel)) *
      (1 - 0.7 * gaussian(pixel.arcsec - arcsec, 0.3) * gaussian(pixel.wavelengthA - K_A - 0.1, 0.08)),
  });

  test.each([6.6, 10.7])('at %f″ moves that height to a clear row', (arcsec) => {
    const { observation, notes } = extract(dusty(arcsec));
    expect(notes.join()).toMatch(/Avoided rows with a dark spot/);
    expect(observation.instrumentView.heightTime.spotsMm).toContainEqual(expect.closeTo(0.717 * arcsec, 0.8));
    expectForest(observation);
  });

  test('stays if all is to be kept', () => {
    expect(lightOverForest(extract(dusty(6.6), { keepAll: true }).observation)[1]).toBeLessThan(0.85);
  });
});

test("the gain is measured between the disc's lines, which move from one exposure to the next", () => {
  const lines = ({ wavelengthA, arcsec, exposure }) =>
    1 - 0.6 * gaussian(((wavelengthA + 0.02 * Math.sin(arcsec + 2 * exposure)) % 0.45) - 0.225, 0.03);
  const { noise, instrument } = extract({
    sun: (pixel) => 8 * disc(pixel) * lines(pixel) + 8 * forest(pixel),
  }).observation;
  expect(Math.abs(noise.gain / (3715 / 18) - 1)).toBeLessThan(3 * instrument.noise.gainRelativeSd);
  expect(instrument.noise.gainRelativeSd).toBeLessThan(0.1);
});

test('a date beyond the response has an error that grows with the years', () => {
  const decayIn = (year: number) =>
    extract({ exposures: 2, raster: { startMs: Date.UTC(year, 1, 1) } }).observation.instrument
      .decayRelativeSd;
  expect([2022, 2024, 2027].map(decayIn)).toEqual([
    undefined,
    expect.closeTo(0.15, 2),
    expect.closeTo(0.6, 2),
  ]);
});
