// Default runs on the example, and on the ways in which real observations differ from it. All data are synthetic.
//   npm run tool -- tools/bench/scenarios.ts [--workers 2] [--seeds 1,2,…] [NAME…]
import { parseArgs } from 'node:util';
import {
  compareWithTruth,
  completeSettings,
  NO_NOISE,
  prepareInference,
  runInference,
  type RunSettings,
} from '@spicule/inference';
import type { Observation } from '@spicule/instrument';
import { ANGSTROM_PER_KMS, EXAMPLE } from '@spicule/model';
import { exampleExperiment, observeExample, POPULATION_COORDINATES, printRow, startSource } from './example';

const source = await startSource();
const full = exampleExperiment(source);
const short = exampleExperiment(source, 100);
const FAST_AND_THIN = {
  density: 0.3,
  alpha_v: 15,
  beta_v: 10,
  width: 0.1,
  sigma_l: 5,
  sigma_r: 0.2,
  opacity: 0.1,
};

/** Profiles alternate between two observations. */
function interleave(a: Observation, b: Observation): Observation {
  return {
    ...a,
    series: a.series.map((height, h) => ({
      ...height,
      profiles: height.profiles.map((profile, i) => (i % 2 ? b.series[h].profiles[i] : profile)),
    })),
  };
}

/** Both populations on every ray, without one absorbing the other. */
function superpose(a: Observation, b: Observation): Observation {
  const series = a.series.map((height, h) => ({
    ...height,
    profiles: height.profiles.map((profile, i) =>
      profile.map((value, p) => value + b.series[h].profiles[i][p]),
    ),
  }));
  return { ...a, series };
}

/** Each pixel's noise becomes a mean of its own and its neighbours'. The stated level stays as it was. */
async function smoothedNoise(): Promise<Observation> {
  const [noisy, clean] = [await observeExample(full), await observeExample({ ...full, noise: NO_NOISE })];
  const series = noisy.series.map((height, h) => ({
    ...height,
    profiles: clean.series[h].profiles.map((signal, i) => {
      const noise = height.profiles[i].map((value, p) => value - signal[p]);
      return signal.map(
        (value, p) =>
          value + (2 * noise[p] + (noise[p - 1] ?? noise[p + 2]) + (noise[p + 1] ?? noise[p - 2])) / 4,
      );
    }),
  }));
  return { ...noisy, series };
}

const SCENARIOS: Record<
  string,
  { observe(seed: number): Promise<Observation>; settings?: Partial<RunSettings> }
> = {
  example: { observe: (seed) => observeExample(full, {}, seed) },
  'same-example': { observe: () => observeExample(full) },
  surrogate: { observe: () => observeExample(full), settings: { sourceFunction: 'surrogate' } },
  repeated: { observe: () => observeExample({ ...full, exposuresPerForest: 8 }) },
  'smoothed-noise': { observe: smoothedNoise },
  mixture: {
    observe: async () =>
      interleave(
        await observeExample(short),
        await observeExample(short, { density: 0.3, alpha_v: 10, width: 0.08 }, 2),
      ),
  },
  superposed: {
    observe: async () =>
      superpose(
        await observeExample(short, { density: 0.5, alpha_v: 2, beta_v: 20 }),
        await observeExample({ ...short, noise: NO_NOISE }, FAST_AND_THIN, 2),
      ),
  },
  shifted: { observe: () => observeExample(short, { wavelength_shift: 15 * ANGSTROM_PER_KMS }) },
  'pure-noise': { observe: () => observeExample(short, { density: 1e-6, opacity: 1e-6 }) },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { workers: { type: 'string', default: '2' }, seeds: { type: 'string', default: '1' } },
});
printRow(['scenario', ...POPULATION_COORDINATES, '']);
const runs = (positionals.length > 0 ? positionals : Object.keys(SCENARIOS)).flatMap((name) =>
  values.seeds.split(',').map((seed) => ({ name, seed: Number(seed) })),
);
for (const { name, seed } of runs) {
  const settings = completeSettings({ seed, ...SCENARIOS[name].settings });
  const problem = prepareInference(
    await SCENARIOS[name].observe(seed),
    settings,
    await startSource(settings.sourceFunction),
  );
  const result = await runInference(problem, settings, { workers: Number(values.workers) });
  const { coordinates, warnings } = compareWithTruth(result, EXAMPLE);
  const verdicts = Object.values(coordinates).slice(0, 9);
  printRow([`${name} ${seed}, z`, ...verdicts.map(({ z }) => z.toFixed(2)), warnings.join(' ')]);
  printRow([
    `${name} ${seed}, sd`,
    ...verdicts.map(({ sd }) => sd.toPrecision(2)),
    `${result.summary.simulations} simulations`,
  ]);
}
