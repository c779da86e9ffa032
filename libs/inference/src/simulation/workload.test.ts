import { useBackend } from '@spicule/devices';
import { EXAMPLE, parametersOf } from '@spicule/model';
import { seedKey } from '@spicule/numerics';
import { priorDraws } from '../problem/space';
import { buildProblem } from '../problem/problem';
import { observe, source } from '../testing/observations';
import { simulations } from './workload';

const setups = {};
beforeAll(async () => {
  await useBackend('wasm');
  const observation = await observe({ profiles: 12 });
  for (const method of ['guided', 'paper']) {
    const settings = {
      method,
      model: EXAMPLE.model,
      priors: { wavelength_shift: { min: -0.1, max: 0.1 } },
      seed: 1,
    };
    const { experiment, summaries } = buildProblem(observation, settings, source);
    setups[method] = { experiment, summaries };
  }
});

test.each(['guided', 'paper'])('a setup of the %s method passes its check whole', (method) => {
  expect(simulations.checkSetup(setups[method])).toEqual(setups[method]);
});

test.each([
  [({ counts }) => ({ counts: [...counts, 8] }), 'sizes do not agree'],
  [({ counts }) => ({ counts: counts.map(() => 8e7) }), 'above the limit'],
  [() => ({ module: './x.js' }), 'Unrecognized key'],
  [
    ({ source }) => ({ source: { ...source, values: new Float32Array(3) } }),
    'experiment.source: wrong length',
  ],
])('a setup that kernels could not take is refused (%#)', (change, message) => {
  const { experiment, summaries } = setups.paper;
  const changed = { experiment: { ...experiment, ...change(experiment) }, summaries };
  expect(() => simulations.checkSetup(changed)).toThrow(message);
});

const item = { output: 'rough', parameters: EXAMPLE.parameters, key: [2 ** 32 - 1, 0] };

test('a simulation may reach the limits of the model', () => {
  const edges = [0, 1].map((end) =>
    Object.fromEntries(
      Object.entries(parametersOf(EXAMPLE.model)).map(([name, { limits }]) => [
        name,
        limits[end] * (1 + (end - 0.5) * 1e-15),
      ]),
    ),
  );
  for (const parameters of [...priorDraws(20, seedKey(1)), ...edges])
    expect(simulations.checkItem({ ...item, parameters }, setups.paper)).toEqual({ ...item, parameters });
});

test.each([
  ['with a broken key', { key: [0.5, 0] }, 'key'],
  ['that would never end', { parameters: { ...EXAMPLE.parameters, density: 1e9 } }, 'density = 1000000000'],
  ['with NaN', { parameters: { ...EXAMPLE.parameters, width: NaN } }, 'parameters.width'],
  ['without parameters', { parameters: {} }, 'undefined'],
])('a simulation %s is refused', (_, change, message) =>
  expect(() => simulations.checkItem({ ...item, ...change }, setups.paper)).toThrow(message),
);

test('a task of mixed outputs gives what each simulation gives alone', async () => {
  const items = ['summaries', 'summaries', 'features', 'rough'].map((output, i) => ({
    output,
    parameters: EXAMPLE.parameters,
    key: [i, 0],
  }));
  const alone = [];
  for (const item of items) alone.push(...(await simulations.run(setups.guided, [item])));
  expect(await simulations.run(setups.guided, items)).toEqual(alone);
});
