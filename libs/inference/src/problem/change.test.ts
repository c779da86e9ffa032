import { useBackend } from '@spicule/devices';
import { POLAR_EXAMPLE, truthOf } from '@spicule/model';
import {
  childKey,
  column,
  mean,
  Random,
  range,
  seedKey,
  standardDeviation,
  sum,
  variance,
} from '@spicule/numerics';
import { roughPays, runTask } from '../simulation/task';
import { simulations } from '../simulation/workload';
import { source } from '../testing/observations';
import { changeCount } from './change';
import { buildProblem } from './problem';
import { summariseObservation } from './summaries';
import { IRIS_NOISE, NO_NOISE, paperExperiment, simulateObservation } from './synthetic';

const { model, parameters } = truthOf({ ...POLAR_EXAMPLE.parameters, lifetime: 150 });
const settings = { method: 'guided', model, priors: {}, seed: 1 };
let observation, setup, plan;

beforeAll(async () => {
  await useBackend('wasm');
  const view = { model, heightsMm: [6], profiles: 250, noise: IRIS_NOISE };
  observation = await simulateObservation(paperExperiment(source, view), parameters, seedKey(1));
  const { experiment, summaries } = buildProblem(observation, settings, source);
  [setup, plan] = [{ experiment, summaries }, summaries.change];
});

const changesIn = (summaries) => summaries.slice(-changeCount(plan));
const observedChanges = async (profiles) =>
  changesIn(await summariseObservation({ ...observation, series: [{ profiles }] }, setup.summaries));
const simulate = async (output) => {
  const keys = range(30).map((i) => childKey(seedKey(2), i));
  return (await runTask(setup, { output, parameters: keys.map(() => parameters), keys })).map(changesIn);
};

test('the summaries of change are those of the manual', async () => {
  const [{ profiles }] = observation.series;
  const rows = profiles.map((profile) => {
    const x = plan.bins.map(
      (bin) => mean(bin.map((pixel) => profile[pixel])) / (4 * setup.summaries.noiseScale),
    );
    const g = x.map((value) => value / Math.sqrt(1 + Math.abs(value)));
    return [
      Math.asinh(12 * mean(x)),
      sum(g.map((value, bin) => value * (bin - 7.5) * 0.075)) / Math.hypot(sum(g), 2),
      ...g,
    ];
  });
  const expected = [1, 2, 3, 5, 8, 13, 21].flatMap((lag) => {
    // The last profile also serves those whose lag it misses by less than 15%.
    const steps = range(250 - Math.ceil(0.85 * lag)).map((i) =>
      rows[Math.min(249, i + lag)].map((value, k) => value - rows[i][k]),
    );
    const stretches = range(4).map((k) => steps.slice(63 * k, 63 * (k + 1)));
    const [brightness, shift, ...bins] = range(18).map(
      (k) => sum(stretches.map((part) => part.length * variance(column(part, k)))) / (steps.length - 4),
    );
    return [brightness, shift, mean(bins)].map(Math.log);
  });
  (await observedChanges(profiles)).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 3));
});

test('an orbital drift of two pixels moves no summary of change by half of its error', async () => {
  const [{ profiles, timesS }] = observation.series;
  // By the Fourier series, which leaves the noise as it is.
  const kernel = (x) =>
    Math.abs(x) < 1e-9 ? 1 : Math.sin(Math.PI * x) / (79 * Math.sin((Math.PI * x) / 79));
  const drifted = profiles.map((profile, i) => {
    const weights = range(157, -78).map((apart) =>
      kernel(apart - Math.sin((2 * Math.PI * timesS[i]) / 5850 + 1)),
    );
    return profile.map((_, to) =>
      profile.reduce((total, value, from) => total + value * weights[78 + to - from], 0),
    );
  });
  const [before, after, simulated] = [
    await observedChanges(profiles),
    await observedChanges(drifted),
    await simulate('summaries'),
  ];
  before.forEach((value, i) =>
    expect(Math.abs(after[i] - value)).toBeLessThan(standardDeviation(column(simulated, i)) / 2),
  );
});

test("IRIS's pointing jitter moves no summary of change by its error", async () => {
  // Rays 0.05″ to either side, in one forest and without noise. Both series then get the same noise.
  const view = { model, heightsMm: [5.964, 6, 6.036], profiles: 250, noise: NO_NOISE };
  const { series } = await simulateObservation(paperExperiment(source, view), parameters, seedKey(3));
  const random = new Random(seedKey(4));
  const noise = range(250).map(() => range(79).map(() => IRIS_NOISE.floor * random.normal()));
  const seen = (rowAt) =>
    noise.map((row, i) => series[rowAt()].profiles[i].map((value, pixel) => value + row[pixel]));
  const [steady, shaken] = [
    await observedChanges(seen(() => 1)),
    await observedChanges(seen(() => 2 * random.index(2))),
  ];
  const simulated = await simulate('summaries');
  steady.forEach((value, i) =>
    expect(Math.abs(shaken[i] - value)).toBeLessThan(standardDeviation(column(simulated, i))),
  );
});

test('rough simulations measure the same changes', async () => {
  expect(roughPays(setup)).toBe(true);
  const [full, rough] = [await simulate('summaries'), await simulate('rough')];
  for (const i of range(changeCount(plan)))
    expect(Math.abs(mean(column(rough, i)) - mean(column(full, i)))).toBeLessThan(
      1.5 * standardDeviation(column(rough, i)),
    );
});

test('a queue takes the setup whole, and refuses pairs beyond the profiles', () => {
  expect(simulations.checkSetup(setup)).toEqual(setup);
  const summaries = { ...setup.summaries, change: { ...plan, pairs: [[[[0, 250]]]] } };
  expect(() => simulations.checkSetup({ ...setup, summaries })).toThrow('sizes do not agree');
});

test("the paper's method refuses a forest that evolves", () => {
  expect(() => buildProblem(observation, { ...settings, method: 'paper' }, source)).toThrow(
    'no summaries of change',
  );
});
