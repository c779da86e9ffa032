// Given spicules against closed forms, in the fused kernel and in plain tensor ops.
import { useBackend } from '@spicule/devices';
import { ANGSTROM_PER_KMS, BASE_RADIUS_MM, LINE_SPREAD_FWHM_A, REST_WAVELENGTH_A } from '@spicule/model';
import { dot, range, sum } from '@spicule/numerics';
import fc from 'fast-check';
import { renderForest } from './ops/forest-spectra';
import { detector, particleOf, PIXEL_A, sourceOf } from './testing/scenes';

const S = 1e5;
const constant = sourceOf(() => S);
const varied = sourceOf(
  (heightMm, speedKms, cosine) => S * (1 - Math.sqrt(heightMm / 240)) + 300 * speedKms * (1 + cosine),
);
const UPRIGHT = { mu: 1, sine: 0, lengthMm: 8, radiusMm: 0.5, xMm: 0, yMm: 0, speedKms: 0 };
const offsetsA = detector.wavelengthsA.map((wavelengthA) => wavelengthA - REST_WAVELENGTH_A);

function rendered(particle, spicules, view) {
  const spectra = renderForest(
    particle,
    spicules.map((spicule) => ({ ...UPRIGHT, ...spicule })),
    view,
  );
  return Array.from(spectra.dataSync());
}

/** ∫ exp(−r²/2R²) dy along the ray, step by step in three dimensions. */
function marchedColumn({ mu, sine, lengthMm, radiusMm, xMm, yMm }, riseMm) {
  const [psi, lean] = [yMm / BASE_RADIUS_MM, Math.sqrt(1 - mu * mu)];
  const axis = [
    lean * Math.sqrt(1 - sine * sine),
    mu * Math.sin(psi) + lean * sine * Math.cos(psi),
    mu * Math.cos(psi) - lean * sine * Math.sin(psi),
  ];
  let column = 0;
  for (let y = -20; y < 20; y += 1e-3) {
    const offset = [-xMm, y, riseMm + BASE_RADIUS_MM * (1 - Math.cos(psi))];
    const along = dot(offset, axis);
    if (along > 0 && along < lengthMm)
      column += 1e-3 * Math.exp(-(dot(offset, offset) - along ** 2) / (2 * radiusMm ** 2));
  }
  return column;
}

describe.each(['wasm', 'cpu'])('%s', (backend) => {
  beforeAll(() => useBackend(backend));
  const render = (spicules, population, { source = constant, seen = detector, ...others } = {}) =>
    rendered(particleOf(population, others), spicules, { detector: seen, source });

  test("one spicule's depth is the opacity summed along the ray", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const spicule = fc.record({
      mu: between(0.2, 1),
      sine: between(-0.9, 0.9),
      lengthMm: between(2, 9),
      radiusMm: between(0.3, 1.5),
      xMm: between(-3, 1),
      yMm: between(-40, 40),
      speedKms: between(0, 60),
    });
    fc.assert(
      fc.property(spicule, (given) => {
        const opacity = 1e-4;
        const column =
          (sum(render([given], { opacity })) * PIXEL_A) / (S * opacity * Math.sqrt(Math.PI) * 0.037);
        // The march has steps of 10⁻³ Mm.
        expect(Math.abs(column - marchedColumn(given, 2))).toBeLessThan(2e-3 * (1 + column));
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test.each([0.005, 0.037, 0.1, 0.4])(
    'a thin line of width %f is a Gaussian, widened by the instrument and shifted by the flow',
    (width) => {
      // Leaning away from the observer, so redshifted.
      const spicule = { ...UPRIGHT, mu: 0.8, sine: -1, speedKms: 50 };
      const spread2 = width ** 2 + LINE_SPREAD_FWHM_A ** 2 / (4 * Math.LN2);
      const peak = (1.5 * S * 1e-4 * marchedColumn(spicule, 2) * width) / Math.sqrt(spread2);
      render([spicule], { opacity: 1e-4, width }, { intensityScale: 1.5, wavelengthShiftA: 0.05 }).forEach(
        (value, p) => {
          const expected = peak * Math.exp(-((offsetsA[p] - 0.05 - 30 * ANGSTROM_PER_KMS) ** 2) / spread2);
          expect(Math.abs(value - expected)).toBeLessThan(0.01 * peak);
        },
      );
    },
  );

  test.each([0.3, 3, 300])('a wide line of depth %f is S(1 − e^−τ)', (depth) => {
    const profile = render([UPRIGHT], { opacity: depth / (Math.sqrt(2 * Math.PI) * 0.5), width: 0.35 });
    const stepsA = range(41).map((k) => (k - 20) * 0.005);
    const spread = stepsA.map((stepA) => 2 ** (-4 * (stepA / LINE_SPREAD_FWHM_A) ** 2));
    profile.forEach((value, p) => {
      const sharp = stepsA.map(
        (stepA) => -Math.expm1(-depth * Math.exp(-(((offsetsA[p] + stepA) / 0.35) ** 2))),
      );
      expect(Math.abs(value / S - dot(sharp, spread) / sum(spread))).toBeLessThan(0.005);
    });
  });

  test('the nearer of two opaque spicules hides the other', () => {
    const bySpeed = sourceOf((_, speedKms) => S + 1000 * speedKms);
    const centre = (slowYMm) =>
      render(
        [{ yMm: slowYMm }, { yMm: -slowYMm, speedKms: 50 }],
        { opacity: 50, width: 0.3 },
        { source: bySpeed },
      )[39];
    expect(centre(20) / S).toBeCloseTo(1, 2);
    expect(centre(-20) / S).toBeCloseTo(1.5, 2);
  });

  test('the source function is taken where the ray crosses', () => {
    const centre = render(
      [{ mu: 0.75, xMm: -2 * Math.tan(Math.acos(0.75)), speedKms: 50 }],
      { opacity: 50, width: 0.3 },
      { source: varied },
    )[39];
    expect(centre / (S * (1 - Math.sqrt(2 / 240)) + 300 * 50 * 1.75)).toBeCloseTo(1, 2);
  });

  test('a binned pixel is the mean of its detector pixels', () => {
    const fine = render([UPRIGHT], {});
    const seen = {
      wavelengthsA: range(39).map((p) => detector.wavelengthsA[2 * p] + PIXEL_A / 2),
      spectralBinning: 2,
    };
    render([UPRIGHT], {}, { seen }).forEach((value, p) =>
      expect(Math.abs(value - (fine[2 * p] + fine[2 * p + 1]) / 2)).toBeLessThan(2e-3 * fine[39]),
    );
  });
});
