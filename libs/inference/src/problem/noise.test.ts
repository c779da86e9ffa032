import { useBackend } from '@spicule/devices';
import { dot, range, subtract } from '@spicule/numerics';
import { mapProfiles, observe } from '../testing/observations';
import { measureNoise } from './noise';
import { NO_NOISE } from './synthetic';

/** The far wings of at least two heights. */
const SAMPLES = 2 * 28 * 250;
const FLOOR_ERROR = 4 * Math.sqrt(1 / (2 * SAMPLES));
let clean;
beforeAll(async () => {
  await useBackend('wasm');
  clean = { ...(await observe({ noise: NO_NOISE })), noise: undefined };
});

/** Noise made here, not by the kernels: white, then smoothed by `filter`. */
function noisy({ gain = 206, floor = 4450, filter = [1], offset = 0, from = clean }) {
  return mapProfiles(from, (profile, random) => {
    const white = range(profile.length + filter.length).map(
      (p) =>
        random.normal() * Math.sqrt(floor ** 2 + gain * (offset + (profile[p - (filter.length >> 1)] ?? 0))),
    );
    return profile.map((value, p) => value + offset + dot(filter, white.slice(p)));
  });
}

test('a stated noise level that the data bear out is kept', () => {
  expect(measureNoise({ ...noisy({}), noise: { gain: 206, floor: 4450 } })).toEqual({
    gain: 206,
    floor: 4450,
    taps: [1],
    notes: [],
  });
});

test.each([
  [206, 4450],
  [600, 2000],
])('gain %i and floor %i are found without being stated', (gain, floor) => {
  const measured = measureNoise(noisy({ gain, floor }));
  expect(Math.abs(measured.floor / floor - 1)).toBeLessThan(FLOOR_ERROR);
  // About 15,000 bright pixels, of which high-order differences leave one in four independent; photons are half their variance.
  expect(Math.abs(measured.gain / gain - 1)).toBeLessThan(4 * 2 * Math.sqrt(2 / 3750));
});

test('smoothed noise is given its correlations, and its lower variance', () => {
  const { gain, floor, taps } = measureNoise({
    ...noisy({ filter: [0.25, 0.5, 0.25] }),
    noise: { gain: 206, floor: 4450 },
  });
  expect(Math.abs(floor / (4450 * Math.sqrt(3 / 8)) - 1)).toBeLessThan(Math.SQRT2 * FLOOR_ERROR);
  expect(Math.abs(gain / (206 * (3 / 8)) - 1)).toBeLessThan(2 * Math.SQRT2 * FLOOR_ERROR);
  [2 / 3, 1 / 6, 0].forEach((expected, k) =>
    expect(Math.abs(dot(taps.slice(k + 1), taps) - expected)).toBeLessThan(4 * Math.sqrt(2 / SAMPLES)),
  );
});

test('stray light is found', () => {
  const { offset } = measureNoise(noisy({ offset: 3000 }));
  expect(Math.abs(offset.level - 3000)).toBeLessThan(4 * offset.error);
  expect(offset.error).toBeLessThan(4600 / Math.sqrt(SAMPLES));
});

test('lines that fill the window are not taken for noise or stray light', async () => {
  const from = await observe({ parameters: { width: 0.9, sigma_l: 6 }, noise: NO_NOISE, profiles: 60 });
  const measured = measureNoise({ ...noisy({ from }), noise: { gain: 206, floor: 4450 } });
  expect(measured).toEqual({
    gain: 206,
    floor: 4450,
    taps: [1],
    notes: [expect.stringContaining('No part of the spectra is empty')],
  });
});

test.each([
  [[0.5, 0.5], 0.5],
  [[0.25, 0.5, 0.25], Math.SQRT1_2],
  [[0.07, 1, 0.07], undefined],
])(
  'the filter %j has smoothed the line too, unless it is as weak as that of Level 2 data',
  (filter, sdPixels) => {
    const { smoothingPixels } = measureNoise(noisy({ filter }));
    // A second lag's error of √(2 / samples) counts fourfold in the variance.
    expect(smoothingPixels).toEqual(sdPixels && expect.closeTo(sdPixels, 1.3));
  },
);

test('a simulation with that smoothing has the lines of an interpolated table', async () => {
  const view = { noise: NO_NOISE, profiles: 4 };
  const { wavelengthsA, series } = await observe(view);
  const between = (values) => range(values.length - 1).map((i) => (values[i] + values[i + 1]) / 2);
  const interpolated = series[2].profiles.flatMap(between);
  const miss = async (smoothingPixels) => {
    const detector = { wavelengthsA: between(wavelengthsA), spectralBinning: 1, smoothingPixels };
    const simulated = (await observe({ ...view, detector })).series[2].profiles.flatMap((profile) => [
      ...profile,
    ]);
    return Math.hypot(...subtract(simulated, interpolated));
  };
  expect(await miss(0.5)).toBeLessThan((await miss(undefined)) / 5);
});

test('a few fast spicules in the wings of a small table do not overrule its noise', () => {
  const stated = { gain: 206, floor: 4450 };
  const small = {
    ...clean,
    series: clean.series.slice(3).map((each) => ({ ...each, profiles: each.profiles.slice(0, 12) })),
  };
  const observation = noisy({ from: small });
  for (const { profiles } of observation.series)
    range(79).forEach((pixel) => (profiles[3][pixel] += 2.5e4 * Math.exp(-(((pixel - 8) / 2.5) ** 2))));
  expect(measureNoise({ ...observation, noise: stated })).toMatchObject({ ...stated, taps: [1] });
});

describe('fast spicules in the wings of every height', () => {
  const stated = { gain: 206, floor: 4450 };
  const withJets = (share, options = {}) => {
    const from = mapProfiles(clean, (profile, random) => {
      const [peak, centre] = [
        random.uniform() < share ? 6e4 * random.uniform() : 0,
        4 + 8 * random.uniform(),
      ];
      return profile.map((value, pixel) => value + peak * Math.exp(-(((pixel - centre) / 2.5) ** 2)));
    });
    return { ...noisy({ from, ...options }), noise: stated };
  };

  test.each([0.02, 0.05, 0.1, 0.3, 0.6])(
    'are not taken for noise, in a share of %f of the profiles',
    (share) => {
      expect(measureNoise(withJets(share))).toMatchObject({ ...stated, taps: [1] });
    },
  );

  test('do not hide a smoothing while they are rare', () => {
    const { floor } = measureNoise(withJets(0.03, { filter: [0.25, 0.5, 0.25] }));
    expect(Math.abs(floor / (4450 * Math.sqrt(3 / 8)) - 1)).toBeLessThan(Math.SQRT2 * FLOOR_ERROR);
  });
});
