// The laws, the blur, Mg II h and a second population, on given spicules against closed forms.
import { useBackend } from '@spicule/devices';
import { ANGSTROM_PER_KMS } from '@spicule/model';
import { dot, normalCdf, normalQuantile, range, sum } from '@spicule/numerics';
import fc from 'fast-check';
import { renderForest } from './ops/forest-spectra';
import { bothLines, EVERYTHING, particleOf, PIXEL_A, populationOf, sourceOf } from './testing/scenes';

const S = 1e5;
const light = (_, speedKms, cosine, __, line) =>
  (line === 'k' ? 1 : 0.8) * (S + 200 * speedKms * (2 + cosine));
const source = sourceOf(light, EVERYTHING);
const UPRIGHT = { mu: 1, sine: 0, lengthMm: 8, radiusMm: 0.5, xMm: 0, yMm: 0, speedKms: 0 };
/** Leans towards the observer. The ray, 2 Mm above the bases, passes through its axis. */
const LEANING = { mu: 0.8, sine: 1, speedKms: 50 };
const THIN = { opacity: 1e-4 };
const BLUR = { acrossMm: 0.12, alongMm: 0.2 };
const offsetsKms = range(79).map((pixel) => ((pixel - 39) * PIXEL_A) / ANGSTROM_PER_KMS);

beforeAll(() => useBackend('wasm'));

/** k and then h, for each ray. */
function render(spicule, values, others = {}, second = []) {
  const complete = (changes) => ({ ...UPRIGHT, ...changes });
  const tensor = renderForest(
    particleOf(values, others),
    [complete(spicule)],
    { detector: bothLines, source },
    second.map(complete),
  );
  const spectra = Array.from(tensor.dataSync());
  tensor.dispose();
  return range(spectra.length / 79).map((line) => spectra.slice(79 * line, 79 * (line + 1)));
}

const total = (...given) => sum(render(...given)[0]);
const awayKms = (profile) => dot(profile, offsetsKms) / sum(profile);
const expectClose = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

test.each([{}, { width_spread: 1e-3 }])(
  'h has half the depth of k, and its own source function: %j',
  (widths) => {
    const [k, h] = render({}, { ...widths, opacity: 2 / (Math.sqrt(2 * Math.PI) * 0.5), width: 0.35 });
    expectClose(k[39], S * (1 - Math.exp(-2)), 0.005);
    expectClose(h[39], 0.8 * S * (1 - Math.exp(-1)), 0.005);
  },
);

test('h has the same velocities as k', () => {
  const [k, h] = render(LEANING, THIN);
  expectClose(awayKms(k), -30, 0.001);
  expectClose((awayKms(h) * 2796.352) / 2803.531, -30, 0.001);
});

test('fading dims a hit by its height', () => {
  expectClose(total({}, { ...THIN, fading: 0.4 }) / total({}, THIN), Math.exp(-0.8), 1e-3);
});

test('the flow grows with height', () => {
  expectClose(awayKms(render(LEANING, { ...THIN, speed_growth: 0.1 })[0]), -30 * Math.exp(0.2), 0.003);
});

test('a thin line that broadens with height keeps its peak, and so grows brighter', () => {
  expectClose(total({}, { ...THIN, width_growth: 0.1 }) / total({}, THIN), Math.exp(0.2), 0.003);
});

test('a downflow has the opposite shift, and the source function of downward motion', () => {
  const [down, up] = [0.29, 0.31].map(
    (draw) => render({ ...LEANING, draws: [draw] }, { ...THIN, down_share: 0.3 })[0],
  );
  expectClose(awayKms(down), -awayKms(up), 0.003);
  expectClose(sum(down) / sum(up), light(0, 50, -0.8) / light(0, 50, 0.8), 0.003);
});

test('sway shifts the line by its part towards the observer, and all of it enters the source function', () => {
  const [swaying] = render({ draws: [normalCdf(2), normalCdf(-1.5)] }, { ...THIN, sway: 20 });
  expectClose(awayKms(swaying), 30, 0.003);
  expectClose(sum(swaying) / total({}, THIN), light(0, 50, 0) / light(0, 0, 0), 0.003);
});

test('torsion shifts the line in proportion to the distance from the axis, and leaves the source function', () => {
  const turning = (xMm) => render({ xMm, draws: [normalCdf(1)] }, { ...THIN, torsion: 10 })[0];
  expectClose(Math.abs(awayKms(turning(0.75))), 15, 0.005);
  expectClose(awayKms(turning(-0.25)) / awayKms(turning(0.75)), -1 / 3, 0.02);
  expectClose(sum(turning(0.75)), total({ xMm: 0.75 }, THIN), 0.002);
});

test.each([0.05, 0.5, 0.99])('a thin line grows with its own opacity and width, at the share %f', (share) => {
  const spread = total({ draws: [share, share] }, { ...THIN, opacity_spread: 0.3, width_spread: 0.5 });
  expectClose(spread / total({}, THIN), Math.exp(0.8 * normalQuantile(share)), 0.005);
});

test('the nearer population hides the other, at the wavelengths that its own line covers', () => {
  const populations = [0.3, 0.05].map((width) => populationOf({ opacity: 50, width }));
  const [k] = render({}, {}, { populations }, [{ yMm: 20, speedKms: 100, mu: 1 }]);
  const nearPixel = 39 - Math.round((100 * (20 / 697.7) * ANGSTROM_PER_KMS) / PIXEL_A);
  expectClose(k[nearPixel], light(0, 100, 1, 0, 'k'), 0.01);
  expectClose(k[nearPixel + 10], S, 0.01);
});

describe('the blur', () => {
  test("gives a thin spicule's mean depth over the point-spread function", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const near = fc.record({
      mu: between(0.5, 0.9),
      sine: between(0.6, 0.9),
      radiusMm: between(0.2, 0.5),
      beyondMm: between(-0.3, 1),
    });
    // In standard deviations. The steps are shorter than the sharpest of these ends.
    const nodes = range(19).map((k) => (k - 9) * 0.45);
    const bell = nodes.map((x) => Math.exp(-(x * x) / 2));
    const meanOf = (values) => dot(bell, values) / sum(bell);
    const heightsMm = nodes.map((z) => 4 + z * BLUR.alongMm);
    fc.assert(
      fc.property(near, ({ beyondMm, ...shape }) => {
        const axialMm = 2 / shape.mu;
        const xMm = 0.1 - axialMm * Math.sqrt((1 - shape.mu ** 2) * (1 - shape.sine ** 2));
        const spicule = { ...shape, xMm, lengthMm: axialMm + beyondMm };
        const sharp = nodes.map((x) =>
          render({ ...spicule, xMm: xMm + x * BLUR.acrossMm }, THIN, { heightsMm }),
        );
        const mean = meanOf(sharp.map((spectra) => meanOf(nodes.map((_, ray) => sum(spectra[2 * ray])))));
        expectClose(total(spicule, THIN, { blur: BLUR }), mean, 0.005);
      }),
      { seed: 1, numRuns: 6 },
    );
  });

  test('spreads the light of an opaque spicule, and adds none', () => {
    const across = (others) =>
      sum(range(61).map((k) => total({ radiusMm: 0.08, xMm: (k - 30) * 0.02 }, { opacity: 100 }, others)));
    expectClose(across({ blur: BLUR }), across({}), 0.005);
  });
});
