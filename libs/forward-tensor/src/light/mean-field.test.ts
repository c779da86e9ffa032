import { useBackend } from '@spicule/devices';
import { input, onColumns, real } from '@spicule/formula';
import {
  BUILT_IN_MODELS,
  LINES,
  NLTE_MODEL,
  observedIllumination,
  planck,
  populationsOf,
  quadrature,
  scatteredSource,
  scatteringOf,
  tabulateSource,
  truthOf,
  withDiscLight,
  withLighting,
} from '@spicule/model';
import { Random, range, seedKey, standardDeviation, sum } from '@spicule/numerics';
import fc from 'fast-check';
import { forestSpectra } from '../ops/forest-spectra';
import { detector, particleOf } from '../testing/scenes';
import { meanField } from './mean-field';

const LIGHT = 1e5;
const [K] = LINES;

function forestOf(values, model = NLTE_MODEL) {
  const { model: full, parameters } = truthOf(values, model);
  return { populations: populationsOf(full, parameters), scattering: scatteringOf(full, parameters) };
}

const withEpsilon = (scattering, epsilon) => ({
  ...scattering,
  gases: scattering.gases.map((gas) => ({ ...gas, epsilon })),
});

/** S in the core and in the wings, for hits of every kind, whose bare disc would give `discLight`. */
function sourcesIn({ values, tables }, discLight) {
  const [count, random] = [200, new Random(seedKey(1))];
  const columns = {};
  const between = (low, high) => {
    const name = `column ${Object.keys(columns).length}`;
    columns[name] = Float32Array.from(range(count), () => low + (high - low) * random.uniform());
    return input.value(name);
  };
  const tube = {
    ...{ centralDepth: between(0, 300), chordDepth: between(0, 300), widthA: between(0.02, 0.3) },
    ...{ radiusMm: between(0.05, 1), lengthMm: real(8), axialMm: between(0, 8), offset: between(-3, 3) },
    vertical: range(3).map(() => between(-0.6, 0.6)),
    toObserver: range(3).map(() => between(-0.6, 0.6)),
  };
  const hit = { riseMm: between(0, 15), speedKms: between(0, 150), cosine: between(-1, 1), tube };
  const { core, reversal } = scatteredSource(hit, K, { discLight: real(discLight), normal: between(-3, 3) });
  const value = (name) => columns[name] ?? values[name];
  return Object.values(onColumns({ core, wing: core.plus(reversal) }, { count, value, tables })).flatMap(
    (column) => [...column],
  );
}

test('a uniform, isotropic light comes back as S, at any depth and under any laws', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const forests = fc.record({
    density: between(0.01, 3),
    opacity: between(0.01, 100),
    alpha_mu: between(0.5, 20),
    beta_v: between(5, 100),
    sway: between(0, 30),
    width_spread: between(0, 0.7),
  });
  fc.assert(
    fc.property(forests, fc.boolean(), (values, twice) => {
      const { populations, scattering } = forestOf(
        values,
        withLighting(BUILT_IN_MODELS[twice ? 2 : 0], 'nlte'),
      );
      const around = { ...withEpsilon(scattering, 0), albedo: 0, lines: [K], incoming: () => LIGHT };
      const sources = meanField(populations, around).flatMap((field) => sourcesIn(field, LIGHT));
      expect(Math.max(...sources.map((source) => Math.abs(source / LIGHT - 1)))).toBeLessThan(0.01);
    }),
    { seed: 1, numRuns: 25, endOnFailure: true },
  );
});

test("in the light of its own temperature, a thin gas has Planck's function as S", () => {
  const { populations, scattering } = forestOf({ opacity: 1 });
  const black = planck(K.restA, 11_000);
  const around = { ...withEpsilon(scattering, 0.001), albedo: 0, lines: [K], incoming: () => black };
  const [{ tables }] = meanField(populations, around);
  // Each row starts with the transmission, and the rest of the light.
  const absorbed = range(tables.field_k.length / 4).map(
    (row) => tables.field_k[4 * row] + tables.field_k[4 * row + 1] / black,
  );
  expect(Math.max(...absorbed.map((share) => Math.abs(share - 1)))).toBeLessThan(0.005);
});

describe('spectra', () => {
  let source;
  beforeAll(async () => {
    await useBackend('wasm');
    const disc = observedIllumination(['k']);
    source = withDiscLight(tabulateSource(quadrature(disc)), disc);
  });
  /** [height][pixel], summed over the forests. */
  async function spectraOf(others, forests) {
    const particle = particleOf({}, { heightsMm: [3.3, 6], ...others });
    const values = await forestSpectra([particle], { detector, source, forests }).data();
    return range(2).map((h) =>
      range(79).map((pixel) => sum(range(forests).map((f) => values[(h * forests + f) * 79 + pixel]))),
    );
  }

  test('of a sparse, thin forest without thermal light are those under the disc', async () => {
    const { populations, scattering } = forestOf({ density: 0.1, opacity: 0.01 });
    // As against the reference simulator, 3% is allowed. The two draw other forests, whose chance takes about 1%.
    const [lit, bare] = [
      await spectraOf({ populations, scattering: withEpsilon(scattering, 0) }, 10_000),
      await spectraOf({ populations }, 10_000),
    ];
    for (const h of range(2)) {
      const peak = Math.max(...bare[h]);
      expect(Math.max(...lit[h].map((value, pixel) => Math.abs(value - bare[h][pixel]) / peak))).toBeLessThan(
        0.03,
      );
    }
  });

  test("follow the disc's level, but for the thermal light", async () => {
    const { populations, scattering } = forestOf({});
    const totals = [];
    for (const discLevel of [1, 2, 3])
      totals.push(sum((await spectraOf({ populations, scattering: { ...scattering, discLevel } }, 20))[0]));
    expect((totals[2] - totals[1]) / (totals[1] - totals[0])).toBeCloseTo(1, 2);
    expect((totals[1] - totals[0]) / totals[0]).toBeLessThan(0.9);
  });

  test("differ by a few percent when the field's error is drawn", async () => {
    const ratios = [];
    for (const seed of range(12)) {
      const particle = { ...forestOf({}), key: seedKey(seed) };
      ratios.push(
        sum((await spectraOf({ ...particle, drawsFieldError: true }, 5))[0]) /
          sum((await spectraOf(particle, 5))[0]),
      );
    }
    expect(standardDeviation(ratios)).toBeGreaterThan(0.015);
    expect(standardDeviation(ratios)).toBeLessThan(0.1);
  });
});
