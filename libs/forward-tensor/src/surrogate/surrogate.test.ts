import { useBackend } from '@spicule/devices';
import { defaultIllumination, fingerprintIllumination, LINES, quadrature } from '@spicule/model';
import { Random, seedKey } from '@spicule/numerics';
import fc from 'fast-check';
import { parseSurrogate, surrogateCoverage, surrogateIntensity } from './surrogate';
import { shippedSurrogate } from './surrogate-shipped';
import { trainSurrogate } from './surrogate-training';
import version1 from './fixtures/surrogate-v1.json';
import version2 from './fixtures/surrogate-v2.json';

const falc = defaultIllumination(['k', 'h']);

beforeAll(() => useBackend('wasm'));

/** Even in height, speed, cosine and ln width, unlike the training points. */
function evenPoints(count) {
  const random = new Random(seedKey(5));
  const row = () => [
    60 * random.uniform(),
    200 * random.uniform(),
    2 * random.uniform() - 1,
    0.005 * 200 ** random.uniform(),
  ];
  return Array.from({ length: count }, row).flat();
}

const corners = [0, 60].flatMap((h) =>
  [0, 200].flatMap((v) => [-1, 0, 1].flatMap((c) => [0.005, 1].flatMap((w) => [h, v, c, w]))),
);

describe('the shipped surrogate', () => {
  test('belongs to the default illumination', () => {
    expect(shippedSurrogate().illuminationFingerprint).toBe(fingerprintIllumination(falc));
  });

  test.each(LINES)(
    'is within 1% rms and 5% at worst of the quadrature for $name, corners included',
    (line) => {
      const points = Float32Array.from([...evenPoints(2500), ...corners]);
      const exact = quadrature(falc)(points, line);
      const errors = surrogateIntensity(shippedSurrogate())(points, line).map((x, i) =>
        Math.abs(x / exact[i] - 1),
      );
      expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.01);
      expect(Math.max(...errors)).toBeLessThan(0.05);
    },
  );

  test('keeps its edge values beyond the domain', () => {
    const jbar = surrogateIntensity(shippedSurrogate());
    expect(jbar(Float32Array.of(99, 300, 1.01, 2, -1, -1, -1.1, 0))).toEqual(
      jbar(Float32Array.of(60, 200, 1, 1, 0, 0, -1, 0.005)),
    );
  });
});

describe('the stored format', () => {
  test('version 1 keeps its meaning', () => {
    // At 9.6 Mm, 32 km/s, cosine 0.6 and 0.2 Å; the fixture is one linear layer.
    const features = [
      -0.2,
      2 * Math.asinh(2) - 3,
      0.2,
      Math.LN2 / 1.5,
      2 * Math.asinh(1.2) - 2,
      2 * Math.asinh(1.6) - 2,
    ];
    const output = features.reduce((sum, x, i) => sum + x * version1.weights[i], version1.weights[6]);
    const [jbar] = surrogateIntensity(parseSurrogate(version1))(Float32Array.of(9.6, 32, 0.6, 0.2));
    expect(jbar / (Math.exp(11 + 0.5 * output) - 100)).toBeCloseTo(1, 5);
    expect(surrogateCoverage(parseSurrogate(version1))).toEqual({ lines: ['k'], downward: false });
  });

  test('version 2 keeps its meaning', () => {
    // The same point, but moving down and in Mg II h.
    const features = [
      -0.2,
      2 * Math.asinh(2) - 3,
      -0.6,
      Math.LN2 / 1.5,
      -2 * Math.asinh(1.2),
      2 * Math.asinh(1.6) - 2,
      1,
    ];
    const output = features.reduce((sum, x, i) => sum + x * version2.weights[i], version2.weights[7]);
    const [jbar] = surrogateIntensity(parseSurrogate(version2))(
      Float32Array.of(9.6, 32, -0.6, 0.2),
      LINES[1],
    );
    expect(jbar / (Math.exp(11 + 0.5 * output) - 100)).toBeCloseTo(1, 5);
    expect(surrogateCoverage(parseSurrogate(version2))).toEqual({ lines: ['k', 'h'], downward: true });
  });

  test.each([
    [{ version: 3 }, 'version: this program reads versions 1 and 2 only'],
    [{ version: 2 }, 'sizes: expected 6 inputs in version 1 or 7 in version 2'],
    [{ weights: [1, 2] }, 'weights: their number'],
    [{ weights: [1, 2, 3, null, 5, 6, 7] }, 'weights.3'],
    [{ weights: [1, 2, 3, 1e60, 5, 6, 7] }, 'weights.3'],
    [{ sizes: [4, 1] }, 'sizes: expected 6 inputs'],
    [{ illuminationFingerprint: undefined }, 'illuminationFingerprint'],
  ])('refuses %j', (change, message) => {
    expect(() => parseSurrogate({ ...version1, ...change })).toThrow(message);
  });

  test('names the field when any one is damaged', () => {
    const fields = fc.constantFrom('format', 'scaling', 'sizes', 'weights', 'training', 'validation');
    fc.assert(
      fc.property(fields, fc.jsonValue(), (field, value) => {
        expect(() => parseSurrogate({ ...version1, [field]: value })).toThrow(field);
      }),
      { seed: 1 },
    );
  });
});

describe('training', () => {
  const uniformDisc = (intensity) => ({
    wavelengthsA: [2790, 2800],
    mus: [1],
    intensities: [[intensity], [intensity]],
  });

  test('learns the dilution of a uniform disc, and survives JSON', async () => {
    const model = await trainSurrogate(uniformDisc(1000), { seed: 3, steps: 500 });
    const jbar = surrogateIntensity(parseSurrogate(JSON.parse(JSON.stringify(model))));
    for (const heightMm of [0.5, 5, 50]) {
      const dilution = (1 - Math.sqrt(1 - (697.7 / (697.7 + heightMm)) ** 2)) / 2;
      const [value] = jbar(Float32Array.of(heightMm, 40, 0.3, 0.04));
      expect(Math.abs(value / (1000 * dilution) - 1)).toBeLessThan(0.01);
    }
    expect(model.validation.rms).toBeLessThan(0.01);
  });

  test('copes with a disc that is dark at some wavelengths', async () => {
    const line = {
      wavelengthsA: [2794, 2796.3, 2796.35, 2796.4, 2799],
      mus: [1],
      intensities: [[0], [0], [1e5], [0], [0]],
    };
    const model = await trainSurrogate(line, { seed: 3, steps: 20 });
    const values = surrogateIntensity(parseSurrogate(model))(Float32Array.from(corners));
    expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
  });
});
