import { useBackend } from '@spicule/devices';
import { drawInstrument } from '@spicule/instrument';
import { EXAMPLE, tabulateSource } from '@spicule/model';
import { correlation, mean, range, seedKey, standardDeviation } from '@spicule/numerics';
import { experimentOf, observe } from '../testing/observations';
import { buildProblem } from './problem';
import { NO_NOISE, paperExperiment, simulateObservation } from './synthetic';

beforeAll(() => useBackend('wasm'));

const HEIGHTS_MM = [4, 4.12, 4.36];
const instrument = {
  blurMm: { across: { value: 0.12, sd: 0.02 }, along: { value: 0.2, sd: 0.01 } },
  wavelengthZeroA: { value: 0.02, sd: 0.003 },
  pedestal: { value: 900, sd: 100 },
  scatteredLight: {
    strength: { value: 0.8, sd: 0.1 },
    nominal: [3e4, 2e4, 1e4].map((level) => Array(79).fill(level)),
  },
  noise: {
    wavelengthCorrelations: [{ value: 0.2, sd: 0.001 }],
    rowCorrelations: [{ value: 0.3, sd: 0.001 }],
    rowStepMm: 0.12,
    gainRelativeSd: 0.001,
    floorRelativeSd: 0.001,
  },
};
const layout = { heightsMm: HEIGHTS_MM, counts: [100, 100, 100] };
const build = (observation, settings = {}) =>
  buildProblem(
    observation,
    { method: 'guided', model: EXAMPLE.model, priors: {}, seed: 1, ...settings },
    experimentOf().source,
  );

test('draws scatter by the errors of the measurements, and leave no trace of what was removed', () => {
  const draws = range(2000).map((seed) =>
    drawInstrument(experimentOf({ ...layout, instrument }), seedKey(seed)),
  );
  for (const [of, centre, sd] of [
    [({ shiftA }) => shiftA, 0, 0.003],
    [({ hOverK }) => Math.log(hOverK), 0, 0.01],
    [({ blur }) => blur.acrossMm, 0.12, 0.02],
    [({ removedLight }) => removedLight[0], 2.4e4, 3000],
    [({ background }) => background.at(-1), 0, Math.hypot(100, 1000)],
  ]) {
    expect(Math.abs(mean(draws.map(of)) - centre) / sd).toBeLessThan(4 / Math.sqrt(draws.length));
    expect(Math.abs(standardDeviation(draws.map(of)) / sd - 1)).toBeLessThan(4 / Math.sqrt(2 * draws.length));
  }
});

test("an empty sky has the measured correlations, and the removed light's photon noise", async () => {
  const { series } = await observe({
    ...layout,
    instrument: {
      ...instrument,
      scatteredLight: { ...instrument.scatteredLight, strength: { value: 0.8, sd: 0 } },
    },
    parameters: { density: 1e-6, opacity: 1e-6 },
  });
  const [low, next, far] = series.map(({ profiles }) => profiles.flatMap((profile) => [...profile]));
  const error = 4 / Math.sqrt(low.length);
  expect(Math.abs(correlation(low.slice(1), low.slice(0, -1)) - 0.2)).toBeLessThan(error);
  expect(Math.abs(correlation(low, next) - 0.3)).toBeLessThan(error);
  expect(Math.abs(correlation(next, far))).toBeLessThan(error);
  expect(Math.abs(standardDeviation(low) / Math.sqrt(4450 ** 2 + 206 * 2.4e4) - 1)).toBeLessThan(error);
});

test('what a raster leaves unmeasured or uncertain is fitted, unless the user has chosen', async () => {
  const observation = await observe({ profiles: 10 });
  const priorsOf = (measured, priors = {}) =>
    build({ ...observation, instrument: measured }, { priors }).priors;
  const { noise, wavelengthZeroA } = instrument;
  expect(priorsOf({ noise, wavelengthZeroA })).toMatchObject({
    wavelength_shift: 0,
    limb_offset: { sd: 0.2 },
  });
  expect(priorsOf({ noise, limbSdMm: 0.5 })).toMatchObject({
    wavelength_shift: { mean: 0 },
    limb_offset: { sd: 0.5 },
  });
  expect(priorsOf({ noise, decayRelativeSd: 0.48 }).intensity_scale).toEqual({
    mean: 1,
    sd: expect.closeTo(0.52, 9),
  });
  expect(priorsOf({ noise }, { wavelength_shift: 0.01 }).wavelength_shift).toBe(0.01);
});

test("the paper's method keeps the paper's forward model", async () => {
  const observation = await observe({ ...layout, counts: [10, 10, 10], instrument });
  const { experiment, space } = build(observation, { method: 'paper' });
  expect(space.free).toHaveLength(9);
  expect(drawInstrument(experiment, seedKey(1))).toMatchObject({
    blur: undefined,
    noise: { gain: 206, floor: 4450 },
  });
});

test("the error of h's sensitivity scales h alone", async () => {
  const source = tabulateSource((points) => new Float32Array(points.length / 4).fill(1e5), {
    lines: ['k', 'h'],
    downward: false,
  });
  const view = { heightsMm: [4], profiles: 1, noise: NO_NOISE, lines: 'hk' } as const;
  const measured = { noise: { ...instrument.noise, wavelengthCorrelations: [] } };
  const [ideal, real] = [undefined, measured].map((given) =>
    paperExperiment(source, { ...view, instrument: given }),
  );
  const [before, after] = await Promise.all(
    [ideal, real].map(
      async (each) => (await simulateObservation(each, EXAMPLE.parameters, seedKey(1))).series[0].profiles[0],
    ),
  );
  expect(after[39]).toBe(before[39]);
  expect(after[118] / before[118]).toBeCloseTo(drawInstrument(real, seedKey(1)).hOverK, 5);
  expect(after[118]).not.toBe(before[118]);
});
