import { useBackend } from '@spicule/devices';
import { mean, Random, range, seedKey, standardDeviation } from '@spicule/numerics';
import { observe } from '../testing/observations';
import { ranksByPlace } from './neighbours';
import { exposuresPerForest } from './persistence';
import { IRIS_NOISE } from './synthetic';

beforeAll(() => useBackend('wasm'));
const measure = async (options) => exposuresPerForest(await observe(options), IRIS_NOISE);

test('independent forests count in full', async () => {
  for (const seed of range(5)) expect(await measure({ seed, profiles: 100 })).toBe(1);
});

test('a forest that is too faint to show its life is given a usual one, if the times are known', async () => {
  const faint = await observe({ parameters: { density: 1e-6 }, profiles: 250, exposuresPerForest: 20 });
  // 1 + 2 Σ (1 − k / n) ρᵏ for exposures that are a tenth of a life apart.
  const rho = Math.exp(-0.1);
  const expected = (1 + rho) / (1 - rho) - (2 * rho) / (250 * (1 - rho) ** 2);
  expect(exposuresPerForest(faint, IRIS_NOISE)).toBeCloseTo(expected, 5);
  for (const series of faint.series) delete series.timesS;
  expect(exposuresPerForest(faint, IRIS_NOISE)).toBe(1);
});

test.each([2, 8, 20])('forests that stay for %i exposures are counted so', async (repeats) => {
  const found = await Promise.all(
    range(6).map((seed) => measure({ seed, profiles: 240, exposuresPerForest: repeats })),
  );
  // Stopping at the first negative correlation errs a little to the safe side.
  expect(Math.abs(mean(found) - repeats)).toBeLessThan(
    0.1 * repeats + (4 * standardDeviation(found)) / Math.sqrt(5),
  );
  expect(standardDeviation(found)).toBeLessThan(0.3 * repeats);
});

test('a lifetime shows though no single pixel varies by more than its noise', async () => {
  const noise = { ...IRIS_NOISE, floor: 20_000 };
  const saturated = { density: 3, width: 0.44, opacity: 1, sigma_l: 3, sigma_r: 1 };
  const view = { exposuresPerForest: 20, heightsMm: [3.3], counts: [250], noise };
  const found = exposuresPerForest(await observe({ parameters: saturated, ...view }), noise);
  // A dozen forests measure their own life to about a quarter.
  expect(Math.abs(Math.log(found / 20))).toBeLessThan(3 * 0.25);
});

describe('a signal that correlates as exp(−Δt / lifetime), and from place to place as given', () => {
  /** 60 pixels that vary independently, far above the noise. */
  function scanned({ steps, scans, cadenceS = 15, lifetimeS = 150, stepArcsec = 2, besideCorrelation = 0 }) {
    const random = new Random(seedKey(3));
    const kept = Math.exp(-cadenceS / lifetimeS);
    const next = (before, memory) =>
      before.map((value) => memory * value + Math.sqrt(1 - memory ** 2) * random.normal());
    let fields = range(steps).map(() => next(new Float64Array(60), 0));
    const profiles = range(scans).flatMap(() => {
      fields = fields.map((field) => next(field, kept));
      const fresh = Math.sqrt(1 - besideCorrelation ** 2);
      let here = fields[0];
      return fields.map((field, step) => {
        if (step > 0) here = here.map((value, i) => besideCorrelation * value + fresh * field[i]);
        return here.map((value) => 1e5 * value);
      });
    });
    const timesS = profiles.map((_, i) => (i * cadenceS) / steps);
    const positionsArcsec = profiles.map((_, i) => stepArcsec * (i % steps));
    const correlation = (i, j) =>
      kept ** Math.abs(Math.floor(i / steps) - Math.floor(j / steps)) *
      besideCorrelation ** Math.abs((i % steps) - (j % steps));
    const all = range(profiles.length);
    const repeats = mean(all.flatMap((i) => all.map((j) => correlation(i, j)))) * all.length;
    return { series: [{ heightMm: 4, profiles, timesS, positionsArcsec }], repeats };
  }

  test.each([
    ['a sit-and-stare', { steps: 1, scans: 240 }],
    ['a repeated scan', { steps: 4, scans: 60 }],
    ['one of eight steps', { steps: 8, scans: 30 }],
    ['a single dense scan', { steps: 240, scans: 1, stepArcsec: 0.35, besideCorrelation: 0.5 }],
    [
      'a repeated dense scan',
      { steps: 30, scans: 8, cadenceS: 200, stepArcsec: 0.35, besideCorrelation: 0.5 },
    ],
    ['five minutes, which are too short to show it', { steps: 1, scans: 21 }],
  ])('is counted in %s', (_, design) => {
    const { series, repeats } = scanned(design);
    // A dozen forests in 60 pixels measure it to √(2 · 4 / 720), if the window spans four correlation times.
    expect(Math.abs(exposuresPerForest({ series }, IRIS_NOISE) / repeats - 1)).toBeLessThan(3 * 0.1);
  });

  test("a scan's simulations show each forest at one place, in successive scans", async () => {
    const ranks = ranksByPlace(scanned({ steps: 2, scans: 4 }).series[0]);
    const noise = { gain: 0, floor: 0, taps: [1] };
    const [{ profiles }] = (await observe({ profiles: 8, exposuresPerForest: 2, ranks, noise })).series;
    const firstAlike = profiles.map((profile) => profiles.findIndex((other) => `${other}` === `${profile}`));
    expect(firstAlike).toEqual([0, 1, 0, 1, 4, 5, 4, 5]);
  });
});
