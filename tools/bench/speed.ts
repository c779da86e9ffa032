// Times the product against the plain simulators, forest.c and sun.c, in one run. Needs `cc` and `npm run build`.
//   npm run tool -- tools/bench/speed.ts [simulations] [richer] [lighting] [scaling] [infer]
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import {
  type Experiment,
  IRIS_BLUR,
  IRIS_NOISE,
  loadSourceFunction,
  paperExperiment,
  prepareInference,
  completeSettings,
  priorDraws,
  rasterExperiment,
  runTask,
  simulateObservation,
  timeSimulations,
} from '@spicule/inference';
import {
  EXTENDED_MODEL,
  EXAMPLE,
  isCalibration,
  type Parameters,
  PAPER_MODEL,
  POLAR_EXAMPLE,
  RICHER_POLAR_EXAMPLE,
  type Truth,
  truthOf,
  WARM_EXAMPLE,
  withLighting,
} from '@spicule/model';
import { childKey, median, range, seedKey, sum } from '@spicule/numerics';
import { asInReferences, compileReference } from '../compile-reference';
import { exampleExperiment, HEIGHTS_MM, printRow, startSource } from './example';

const ILLUMINATION = 'libs/model/data/falc-mgk.csv';
const SPICULE = 'dist/spicule.js';
const PAPER = ['--model', 'paper'];
/** Makes a child process end its standard error with its peak memory, threads included. */
const REPORT_MEMORY = `--import=data:text/javascript,import{isMainThread as m}from'node:worker_threads';if(m)process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;
const CORES = availableParallelism();

const folder = mkdtempSync(join(tmpdir(), 'spicule-bench-'));
const baseline = join(folder, 'forest');
const source = await startSource();

/** For 250 forests, by its own clock, which leaves out its J̄ table and its output. Its time is linear in the forests. */
function baselineSeconds(parameters: Parameters, forests = 250): number {
  const theta = Object.values({ ...EXAMPLE.parameters, ...parameters }).slice(0, 9);
  const { stderr } = spawnSync(
    baseline,
    [ILLUMINATION, String(forests), '1', HEIGHTS_MM.join(), theta.join()],
    { encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] },
  );
  return (Number(stderr.split(' ')[1]) * 250) / forests;
}

function ourSeconds(
  populations: Parameters[],
  workers: number,
  experiment = exampleExperiment(source),
): Promise<number> {
  return timeSimulations(experiment, populations, { workers, backend: 'wasm', key: seedKey(1) });
}

async function simulations(): Promise<void> {
  const cases = [
    { name: 'example', populations: [EXAMPLE.parameters], repeats: 400, forests: 500 },
    { name: 'prior draws', populations: priorDraws(40, seedKey(1)), repeats: 6, forests: 25 },
    { name: 'opaque', populations: [{ ...EXAMPLE.parameters, opacity: 8 }], repeats: 200, forests: 250 },
    { name: 'wide line', populations: [{ ...EXAMPLE.parameters, width: 0.5 }], repeats: 200, forests: 250 },
  ];
  printRow([
    'population',
    'baseline, ms',
    'one worker, ms',
    'times as fast',
    `${CORES} workers, ms`,
    'times one worker',
  ]);
  for (const { name, populations, repeats, forests } of cases) {
    const theirsMs =
      (1000 * sum(populations.map((population) => baselineSeconds(population, forests)))) /
      populations.length;
    const batch = range(repeats).flatMap(() => populations);
    const oneMs = (1000 * (await ourSeconds(batch, 1))) / batch.length;
    const allMs = (1000 * (await ourSeconds(batch, CORES))) / batch.length;
    printRow([name, theirsMs, oneMs, theirsMs / oneMs, allMs, oneMs / allMs]);
  }
}

/** For 250 forests, by its own clock. */
function sunSeconds({ parameters }: Truth, view: string[]): number {
  const [sun, illumination] = [join(folder, 'sun'), join(folder, 'falc.csv')];
  const [k, h] = [ILLUMINATION, ILLUMINATION.replace('mgk', 'mgh')].map((path) => readFileSync(path, 'utf8'));
  writeFileSync(illumination, k + h.slice(h.search(/^\d/m)));
  const words = Object.entries(parameters)
    .filter(([name]) => !isCalibration(name))
    .map((entry) => entry.join('='));
  const { stderr } = spawnSync(sun, [illumination, '125', '1', HEIGHTS_MM.join(), ...words, ...view], {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  return 2 * Number(stderr.split(' ')[1]);
}

/** Returns a function that runs some whole simulations on this thread, and gives the processor's time for one. */
async function timer(experiment: Experiment, { model, parameters }: Truth): Promise<() => Promise<number>> {
  const observation = await simulateObservation(experiment, parameters, seedKey(1));
  const { summaries } = prepareInference(observation, completeSettings({ model }), experiment.source);
  const keys = range(20).map((i) => childKey(seedKey(1), i));
  return async () => {
    const before = process.cpuUsage();
    await runTask(
      { experiment, summaries },
      { output: 'summaries', parameters: keys.map(() => parameters), keys },
    );
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6 / keys.length;
  };
}

/** The cases take turns, so that a change in the machine's load touches all alike. */
async function richer(): Promise<void> {
  const whole = loadSourceFunction({ sourceFunction: 'quadrature', lines: ['k', 'h'], downward: true }).table;
  const extended = truthOf(
    { ...RICHER_POLAR_EXAMPLE.parameters, shape_l: 1.9, shape_r: 1.9, speed_growth: -0.02 },
    asInReferences(withLighting(EXTENDED_MODEL, 'disc')),
  );
  const living = truthOf({ ...POLAR_EXAMPLE.parameters, lifetime: 150 });
  const seen = ({ model }: Truth, others = {}): Experiment =>
    paperExperiment(whole, { model, heightsMm: HEIGHTS_MM, profiles: 250, noise: IRIS_NOISE, ...others });
  const { across, along } = IRIS_BLUR.blurMm ?? {};
  const blur = [`blur_x=${across?.value}`, `blur_z=${along?.value}`];
  const cases: [string, Truth, Experiment, string[]?][] = [
    ['the example', EXAMPLE, seen(EXAMPLE), []],
    ['the example, blurred', EXAMPLE, seen(EXAMPLE, { instrument: IRIS_BLUR }), blur],
    ['polar', POLAR_EXAMPLE, seen(POLAR_EXAMPLE), []],
    ['polar, blurred', POLAR_EXAMPLE, seen(POLAR_EXAMPLE, { instrument: IRIS_BLUR }), blur],
    ['polar, with lives of 150 s', living, seen(living), [`lifetime=${150 / 14.4}`]],
    ['extended, h and k', extended, seen(extended, { lines: 'hk' }), ['lines=2']],
    [
      'extended, h and k, blurred',
      extended,
      seen(extended, { lines: 'hk', instrument: IRIS_BLUR }),
      ['lines=2', ...blur],
    ],
    ['a raster, polar', POLAR_EXAMPLE, rasterExperiment(whole, POLAR_EXAMPLE.model)],
    ['a raster, extended', extended, rasterExperiment(whole, extended.model)],
  ];
  const timers = [];
  for (const [, truth, experiment] of cases) timers.push(await timer(experiment, truth));
  const seconds = cases.map((): number[] => []);
  for (let round = 0; round < 9; round++)
    for (const [i, time] of timers.entries()) seconds[i].push(await time());
  printRow(['case', 'sun.c, ms', 'ours, ms', 'times as fast']);
  cases.forEach(([name, truth, , view], i) => {
    const [theirs, ours] = [view && sunSeconds(truth, view), median(seconds[i])];
    printRow([name, theirs ? 1000 * theirs : '', 1000 * ours, theirs ? theirs / ours : '']);
  });
}

/** The warm example under each lighting, in turns. The field is part of a simulation. */
async function lighting(): Promise<void> {
  const { table } = loadSourceFunction({
    sourceFunction: 'quadrature',
    illumination: 'observed',
    lines: ['k', 'h'],
    downward: true,
  });
  const views = {
    'a table of h and k': (model: Truth['model']) =>
      paperExperiment(table, { model, heightsMm: HEIGHTS_MM, profiles: 250, lines: 'hk', noise: IRIS_NOISE }),
    'a raster': (model: Truth['model']) => rasterExperiment(table, model),
  };
  printRow(['the warm example', 'disc, ms', 'nlte, ms', 'times as long']);
  for (const [name, view] of Object.entries(views)) {
    const timers = [];
    for (const model of [PAPER_MODEL, WARM_EXAMPLE.model])
      timers.push(await timer(view(model), { ...WARM_EXAMPLE, model }));
    const seconds: number[][] = [[], []];
    for (let round = 0; round < 9; round++)
      for (const [i, time] of timers.entries()) seconds[i].push(await time());
    const [disc, nlte] = seconds.map(median);
    printRow([name, 1000 * disc, 1000 * nlte, nlte / disc]);
  }
}

function scaling(): void {
  printRow(['heights × profiles', 'ms', 'peak MB']);
  const fifty = range(50).map((h) => 3.3 + (h * (9.11 - 3.3)) / 49);
  for (const [heightsMm, profiles, count, evolves] of [
    [HEIGHTS_MM, 250, 200],
    [HEIGHTS_MM, 2500, 20],
    [fifty, 250, 20],
    [HEIGHTS_MM, 250, 200, true],
    [HEIGHTS_MM, 2500, 20, true],
  ] as const) {
    const options = [
      '--heights',
      heightsMm.map((heightMm) => `${heightMm}Mm`).join(),
      '--profiles',
      `${profiles}`,
      '--simulations',
      `${count}`,
      ...(evolves ? ['--evolve'] : []),
    ];
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [REPORT_MEMORY, SPICULE, 'bench', '--json', ...PAPER, '--workers', '1', ...options],
      { encoding: 'utf8' },
    );
    printRow([
      `${heightsMm.length} × ${profiles}${evolves ? ', evolving' : ''}`,
      1000 / JSON.parse(stdout).simulationsPerSecond,
      Number(stderr.split('peak').at(-1)) / 1024,
    ]);
  }
}

async function infer(): Promise<void> {
  const unitS = median(range(3).map(() => baselineSeconds(EXAMPLE.parameters)));
  const table = join(folder, 'example.csv');
  execFileSync(process.execPath, [SPICULE, 'simulate', ...PAPER, '--out', table], { stdio: 'ignore' });
  const child = spawn(
    process.execPath,
    [REPORT_MEMORY, SPICULE, 'infer', table, ...PAPER, '--out', join(folder, 'run')],
    { stdio: ['ignore', 'ignore', 'pipe'] },
  );
  const closed = once(child, 'close');
  const stages = new Map<string, number>();
  let [stage, sinceMs, peakMb] = ['Starting', performance.now(), NaN];
  for await (const line of createInterface(child.stderr)) {
    stages.set(stage, (stages.get(stage) ?? 0) + (performance.now() - sinceMs) / 1000);
    sinceMs = performance.now();
    stage = /^(Searching|Looking|Sampling|Checking|Drawing)/.exec(line)?.[0] ?? stage;
    if (line.startsWith('peak')) peakMb = Number(line.slice(4)) / 1024;
  }
  if ((await closed)[0] !== 0) throw new Error('The run failed.');
  printRow(['stage', 'seconds', 'baseline simulations']);
  for (const [name, seconds] of [...stages, ['whole run', sum([...stages.values()])] as const])
    printRow([name, seconds, seconds / unitS]);
  const helpMs = range(5).map(() => {
    const startedMs = performance.now();
    execFileSync(process.execPath, [SPICULE, '--help']);
    return performance.now() - startedMs;
  });
  console.log(`peak memory ${Math.round(peakMb)} MB; --help ${Math.round(median(helpMs))} ms`);
}

try {
  for (const name of ['forest', 'sun']) compileReference(`tools/reference/${name}.c`, join(folder, name));
  console.log(`${cpus()[0].model}, ${CORES} cores, Node ${process.version}`);
  for (const [name, part] of Object.entries({ simulations, richer, lighting, scaling, infer })) {
    if (process.argv.length === 2 || process.argv.includes(name)) await part();
  }
} finally {
  rmSync(folder, { recursive: true });
}
