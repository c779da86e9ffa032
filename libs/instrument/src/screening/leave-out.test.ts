import { range } from '@spicule/numerics';
import {
  between,
  disc,
  expectForest,
  extract,
  forest,
  gaussian,
  inputError,
  K_A,
  lightOverForest,
  type Pixel,
  type Scenario,
} from '../testing/frames';

/** Rows summed in threes on board, which is quick. */
const withLight = (more: (pixel: Pixel) => number): Scenario => ({
  exposures: 14,
  arcsec: [-6, 30],
  rowsBinned: 3,
  raster: { onBoardBinning: 3 },
  sun: (pixel) => 3 * (disc(pixel) + forest(pixel) + more(pixel)),
});
const line = ({ wavelengthA }: Pixel, kmPerS: number, sdA: number) =>
  gaussian(wavelengthA - K_A * (1 + kmPerS / 3e5), sdA);
const jet = (kmPerS: number) =>
  withLight((pixel) =>
    pixel.exposure >= 4 && pixel.exposure < 8
      ? 35 * between(pixel.arcsec, 4, 22) * line(pixel, kmPerS, 0.17)
      : 0,
  );
const prominence = (footArcsec: number) =>
  withLight((pixel) => 70 * between(pixel.arcsec, footArcsec, 28) * line(pixel, 3, 0.12));
const CALM_S = range(14).flatMap((i) => (i >= 4 && i < 8 ? [] : 15 * i));

test.each([-50, 170])('the exposures of a jet at %i km/s are left out, named and marked', (kmPerS) => {
  const { observation, notes } = extract(jet(kmPerS));
  expect(observation.series[0].timesS).toEqual(CALM_S);
  expect(notes.join()).toMatch(/Left out 4 exposures \(minutes 1\.0 to 1\.8\).*`keepAll`/);
  expect(observation.instrumentView.heightTime.events).toEqual([[1, 1.75]]);
  expect(Math.abs(observation.instrument.pedestal.value)).toBeLessThan(
    3 * observation.instrument.pedestal.sd,
  );
  expectForest(observation);
});

test('so are those of one that flickers', () => {
  const { observation } = extract(
    withLight(
      (pixel) =>
        ([0, 0, 0, 0, 35, 90, 35, 90][pixel.exposure] ?? 0) *
        between(pixel.arcsec, 4, 22) *
        line(pixel, 40, 0.17),
    ),
  );
  expect(observation.series[0].timesS).toEqual(CALM_S);
});

test('one setting keeps them, and the other profiles are then what a choice of minutes gives', () => {
  const [all, chosen] = [
    { keepAll: true },
    {
      minutes: [
        [0, 1],
        [2, 9],
      ],
    },
  ].map((options) => extract(jet(-50), { psf: 'iris', limbAtArcsec: 1.5, ...options }).observation);
  expect(all.series[4].profiles).toHaveLength(14);
  expect(chosen.series[4].timesS).toEqual(CALM_S);
  expect(all.series[4].profiles.filter((_, i) => CALM_S.includes(15 * i))).toEqual(chosen.series[4].profiles);
});

test('a prominence that stays takes away the heights that it reaches', () => {
  const { observation, notes } = extract(prominence(10.5));
  expect(observation.series).toHaveLength(3);
  expect(notes.join()).toMatch(/Left out the heights 10\.7″, 12\.7″/);
  expect(observation.instrumentView.heightTime.footMm).toBeLessThan(10.5 * 0.717);
  expectForest(observation);
});

test('one that stands on the limb leaves too little', () => {
  expect(() => extract(prominence(0))).toThrow(inputError(/prominence.*Too little is left.*`keepAll`/s));
  expect(lightOverForest(extract(prominence(0), { keepAll: true }).observation)[4]).toBeGreaterThan(2);
});

test.each<[string, (pixel: Pixel) => number]>([
  [
    'a long spicule',
    (pixel) => (pixel.exposure % 7 < 3 ? 25 * between(pixel.arcsec, 0, 24) * line(pixel, 20, 0.05) : 0),
  ],
  [
    'a bright one that crosses the slit',
    (pixel) => 60 * gaussian(pixel.arcsec - 8 - pixel.exposure, 0.4) * line(pixel, 0, 0.1),
  ],
  [
    'a forest that is twice as tall',
    (pixel) => forest({ ...pixel, arcsec: pixel.arcsec / 2 }) - forest(pixel),
  ],
])('%s stays', (_, more) => {
  const { observation, notes } = extract(withLight(more));
  expect(observation.series.map(({ profiles }) => profiles.length)).toEqual([14, 14, 14, 14, 14]);
  expect(notes.join()).not.toMatch(/Left out the|Left out \d|dark spot/);
});
