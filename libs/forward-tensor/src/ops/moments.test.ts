import { useBackend } from '@spicule/devices';
import { dot, mean, Random, range, seedKey, variance } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { profileMoments } from './profile-moments';
import { projectionMoments } from './projection-moments';

const cases = fc.record({
  seed: fc.nat(),
  pixels: fc.integer({ min: 5, max: 20 }),
  counts: fc.array(fc.integer({ min: 2, max: 9 }), { minLength: 1, maxLength: 3 }),
});

function spectraOf({ seed, pixels, counts }) {
  const random = new Random(seedKey(seed));
  return range(2).map(() =>
    counts.map(() => range(9).map(() => range(pixels).map(() => 2 + 3 * random.normal()))),
  );
}

/** The definitions, in loops. */
function expectedMoments(heights, counts) {
  const squareStep = (a, b) => mean(range(Math.min(a.length, b.length)).map((i) => (a[i] - b[i]) ** 2));
  const parts = heights.map((all, h) => {
    const g = all.slice(0, counts[h]).map((profile) => profile.map((value) => Math.asinh(value / 2)));
    const columns = g[0].map((_, p) => g.map((row) => row[p]));
    const brightness = all.slice(0, counts[h]).map((profile) => Math.asinh(3 * mean(profile)));
    return {
      columns,
      brightness,
      level: brightness.map((value) => value - mean(brightness)),
      residual: g.map((row) => row.map((value, p) => value - mean(columns[p]))),
    };
  });
  return parts.flatMap(({ columns, brightness, level, residual }, h) => [
    ...columns.map((values) => mean(values)),
    ...columns.map((values) => variance(values)),
    ...[1, 4].map((lag) => mean(residual.map((row) => squareStep(row, row.slice(lag))))),
    ...[mean(brightness), variance(brightness), mean(level.map((value) => value ** 3))],
    ...(h > 0
      ? [squareStep(level, parts[h - 1].level), squareStep(residual.flat(), parts[h - 1].residual.flat())]
      : [0, 0]),
  ]);
}

describe.each(['wasm', 'cpu'])('%s', (backend) => {
  beforeAll(() => useBackend(backend));
  const expectClose = (tensor, expected) =>
    expect(Array.from(tensor.dataSync())).toEqual(expected.map((value) => expect.closeTo(value, 3)));

  test('profile moments follow their definitions', () => {
    const check = (sample) => {
      const spectra = spectraOf(sample);
      const moments = profileMoments(
        { spectra: tf.tensor(spectra) },
        { counts: sample.counts, pixelScale: 0.5, profileScale: 3, lags: [1, 4] },
      );
      expectClose(
        moments,
        spectra.flatMap((heights) => expectedMoments(heights, sample.counts)),
      );
    };
    fc.assert(fc.property(cases, check), { seed: 1, numRuns: 30 });
  });

  test("the paper's moments are those of the coefficients", () => {
    const check = (sample) => {
      const spectra = spectraOf(sample);
      const bases = sample.counts.map((_, h) =>
        range(2).map((k) => range(sample.pixels).map((p) => Math.cos(p * k + h) / 4)),
      );
      const moments = (profiles, h) => {
        const count = sample.counts[h];
        const coefficients = bases[h].map((axis) =>
          profiles.slice(0, count).map((profile) => dot(profile, axis)),
        );
        return [
          ...coefficients.map((values) => mean(values)),
          ...coefficients.map((values) => (variance(values) * count) / (count - 1)),
        ];
      };
      expectClose(
        projectionMoments(tf.tensor(spectra), bases, sample.counts),
        spectra.flatMap((heights) => heights.flatMap(moments)),
      );
    };
    fc.assert(fc.property(cases, check), { seed: 1, numRuns: 20 });
  });
});
