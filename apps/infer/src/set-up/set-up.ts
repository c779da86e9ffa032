// What `spicule` does bare in a terminal. It only gathers the flags of `spicule infer`.
import { existsSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { type Backend, holdsDevice } from '@spicule/devices';
import { completeSettings, examine, prepareInference, type RunSettings } from '@spicule/inference';
import { usableCores } from '@spicule/machine';
import { BUILT_IN_MODELS, COMPARED_MODELS, defaultModel, coordinatesOf, type Model } from '@spicule/model';
import { sum } from '@spicule/numerics';
import { type Configuration, parsePriors, isBuiltInModel, readModel, writeJsonFile } from '@spicule/runs';
import {
  askChoice,
  askPath,
  askText,
  askToRun,
  printable,
  shellCommand,
  vacantName,
  wholeNumber,
} from '@spicule/terminal';
import {
  defaultWorkers,
  estimateSeconds,
  freeCount,
  relativeCost,
  resolveBackend,
  roughDuration,
  startCompute,
} from '@spicule/workflows';
import { withMonitor } from '../monitor';
import { askInput, askSpectra, showFault, type Spectra } from './ask-spectra';

/** Each key is a flag of `spicule infer`, and a key of its configuration. */
type Options = Pick<
  Configuration,
  'heights' | 'profiles' | 'model' | 'method' | 'maxSimulations' | 'backend' | 'workers'
>;

interface Plan {
  command: 'infer' | 'compare';
  inputs: string[];
  options: Options;
  /** As `--prior` takes them. */
  priors: string[];
  out: string;
}

/** The bundle lies in dist/, beside docs/. */
const SCHEMA = new URL('../docs/configuration.schema.json', import.meta.url);

const say = (text: string): boolean => process.stdout.write(`${printable(text)}\n`);

const [DEFAULT, COMPARISON] = ['default', 'comparison'];

function askModel(): Promise<string> {
  return askChoice<string>('Model', [
    {
      name: 'default (recommended)',
      value: DEFAULT,
      description: 'It fits extended, and two-populations too if that falls short.',
    },
    ...BUILT_IN_MODELS.map((model) => ({
      name: model.name,
      value: model.name,
      description: `${freeCount(model)} free parameters.`,
    })),
    {
      name: 'compare paper, extended and two-populations',
      value: COMPARISON,
      description: 'It takes longer, and ranks the models.',
    },
  ]);
}

async function askPriors(model: Model, check: (priors: string[]) => unknown): Promise<string[]> {
  const change = await askChoice('Priors', [
    { name: 'The defaults', value: false, description: 'Wide ranges that hold all published values.' },
    { name: 'Narrow or fix some', value: true },
  ]);
  if (!change) return [];
  say(
    `Write them like width=0.037 density=0.1:3, with spaces between. The names are\n${Object.keys(coordinatesOf(model)).join(', ')}.`,
  );
  return askText('Priors to change', undefined, (text) => {
    const priors = text
      .replace(/\s*([=:])\s*/g, '$1')
      .split(/\s+/)
      .filter(Boolean);
    check(priors);
    return priors;
  });
}

/** Asks until the answer works here. */
async function askBackend(): Promise<string> {
  const backend = await askChoice<Backend | 'auto'>('Device', [
    { name: 'auto: the fastest that works here', value: 'auto' },
    { name: 'wasm: the processor, with vector kernels', value: 'wasm' },
    {
      name: 'webgpu: any recent GPU',
      value: 'webgpu',
      description: '`spicule doctor` says whether it works here.',
    },
    { name: 'cuda: an NVIDIA GPU', value: 'cuda', description: 'It needs `spicule install-tensorflow`.' },
    {
      name: 'cpu: the processor, in plain tensor code',
      value: 'cpu',
      description: 'Far slower. It serves to check the others.',
    },
  ]);
  if (backend === 'auto' || !holdsDevice(backend)) return backend;
  const found = await examine(backend, 'start', 1);
  if (found.works) return backend;
  say(`${found.reason}\n${found.remedy}`);
  return askBackend();
}

async function askDevice(): Promise<Pick<Options, 'backend' | 'workers'>> {
  return {
    backend: await askBackend(),
    workers: await askText(
      `Cores to use, of ${usableCores()}`,
      String(defaultWorkers()),
      wholeNumber(1, 1024),
    ),
  };
}

async function askPlan({ inputs, heights, profiles, observation }: Spectra): Promise<Plan> {
  const method = await askChoice<RunSettings['method']>('Method', [
    {
      name: 'guided (recommended)',
      value: 'guided',
      description: 'It learns the likelihood from simulations.',
    },
    { name: 'paper', value: 'paper', description: 'The published recipe. It is much slower, and may stall.' },
  ]);
  const answer = method === 'guided' ? await askModel() : DEFAULT;
  const model = isBuiltInModel(answer) ? answer : undefined;
  const first = model === undefined ? defaultModel(method) : readModel(model);
  const models = answer === COMPARISON ? COMPARED_MODELS : [first];
  const { source } = await withMonitor((monitor) =>
    startCompute({}, completeSettings({ method, model: first }), monitor, observation),
  );
  const prepare = (
    choices: Pick<Configuration, 'priors' | 'maxSimulations'>,
  ): ReturnType<typeof prepareInference> =>
    prepareInference(observation, completeSettings({ method, model: first, ...choices }), source);
  // Too few profiles, or too low a height, should not seem to be the fault of a later answer.
  const { experiment } = prepare({});
  const priors = await askPriors(first, (items) => prepare({ priors: parsePriors(items) }));
  const maxSimulations = await askText('Most simulations', 'as needed', (text) => {
    if (text === 'as needed') return undefined;
    const most = wholeNumber(1, 1e9)(text);
    prepare({ priors: parsePriors(priors), maxSimulations: most });
    return most;
  });
  const options = { heights, profiles, model, method, maxSimulations, ...(await askDevice()) };
  const seconds = await withMonitor(async (monitor) => {
    const settings = completeSettings({
      method,
      maxSimulations,
      model: first,
      priors: parsePriors(priors),
      backend: await resolveBackend(options, monitor),
    });
    const { workers } = await startCompute(options, settings, monitor);
    monitor.update('Timing this computer');
    return estimateSeconds(experiment, settings, workers);
  });
  say(
    `The run should take ${roughDuration(seconds * sum(models.map(relativeCost)))}. Denser forests take longer.`,
  );
  const out = await askPath('Folder for the results', vacantName('spicule-run', ['', '.json']), (path) => {
    if (existsSync(path) && readdirSync(path).length > 0)
      throw new Error('That folder is not empty. Name a new one.');
    return path.replace(/(?<=.)\/+$/, '');
  });
  return { command: models.length > 1 ? 'compare' : 'infer', inputs, options, priors, out };
}

function saveConfiguration({ command, inputs, options, priors, out }: Plan): void {
  const path = `${vacantName(out, ['.json'])}.json`;
  const fromFile = (other: string): string =>
    isAbsolute(other) ? other : relative(dirname(resolve(path)), resolve(other));
  const configuration: Configuration = {
    $schema: SCHEMA.href,
    formatVersion: 1,
    inputs: inputs.map(fromFile),
    out: fromFile(out),
    ...options,
    priors: parsePriors(priors),
  };
  writeJsonFile(path, configuration);
  say(`\nSaved these answers, for ${shellCommand(['spicule', command, '--config', path])}`);
}

function argumentsOf({ command, inputs, options, priors, out }: Plan): string[] {
  const flags = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .flatMap(([key, value]) => [
      `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
      String(value),
    ]);
  return [command, ...inputs, '--out', out, ...flags, ...priors.flatMap((prior) => ['--prior', prior])];
}

export async function setUp(): Promise<string[] | undefined> {
  say('Spicule infers the population of solar spicules from IRIS Mg II k spectra above the limb.');
  say('Enter takes the default, and Ctrl-C leaves.\n');
  for (;;) {
    const input = await askInput();
    if (!input) return askToRun('spicule', ['demo']);
    const spectra = await askSpectra(input);
    const plan = spectra && (await askPlan(spectra).catch(showFault));
    if (!plan) continue;
    saveConfiguration(plan);
    return askToRun('spicule', argumentsOf(plan));
  }
}
