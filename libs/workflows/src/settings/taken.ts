// Which settings each workflow honours. It refuses the others.
import { InputError, quote, setting, type SettingName, suggest } from '@spicule/messages';
import type { Request } from './options';
import { READING } from './reading';

type Names = readonly (keyof Request)[];

const COMPUTING: Names = [
  'seed',
  'workers',
  'backend',
  'illumination',
  'mgIndex',
  'sourceFunction',
  'surrogate',
];
const RUNNING: Names = [
  ...COMPUTING,
  'queue',
  'gpus',
  'particles',
  'maxSimulations',
  'out',
  'resume',
  'overwrite',
];
const FITTING: Names = [
  ...RUNNING,
  ...READING,
  'inputs',
  'config',
  '$schema',
  'formatVersion',
  'method',
  'lighting',
  'priors',
  'evolve',
];
const SYNTHETIC: Names = [
  ...COMPUTING,
  'theta',
  'model',
  'lighting',
  'lines',
  'psf',
  'heights',
  'profiles',
  'evolve',
  'cadence',
];
const TABLE: Names = ['out', 'plot', 'overwrite'];

const TAKEN = {
  infer: [...FITTING, 'spectra', 'model'],
  compare: [...FITTING, 'spectra', 'models'],
  survey: [...FITTING, 'model', 'models', 'split'],
  refit: [...RUNNING, 'priors'],
  demo: RUNNING,
  calibrate: ['trials', 'seed', 'workers', 'backend', 'illumination', 'surrogate', 'queue', 'gpus'],
  extract: [...READING, ...TABLE, 'inputs', 'spectra'],
  sensitivity: RUNNING,
  contrast: ['inputs', 'out', 'overwrite', 'calibration'],
  illumination: ['inputs', 'out', 'overwrite'],
  simulate: [...SYNTHETIC, ...TABLE, 'noise', 'from'],
  bench: SYNTHETIC,
} satisfies Record<string, Names>;
export type Workflow = keyof typeof TAKEN;

/** @param file the configuration that has the names, if one does */
export function checkTaken(workflow: Workflow, names: string[], file?: string): void {
  const taken: readonly string[] = TAKEN[workflow];
  const stray = names.find((name) => !taken.includes(name));
  if (stray === undefined) return;
  if (file === undefined)
    throw new InputError(`${workflow} has no option ${quote(stray)}.`, suggest(stray, taken));
  throw new InputError(
    `${file} has the key ${quote(stray)}, which ${workflow} has no use for.`,
    stray === 'model' ? `Remove it, or name the models with ${setting('models')}.` : 'Remove it.',
  );
}

const RIVALS: [SettingName & keyof Request, SettingName & keyof Request][] = [
  ['resume', 'overwrite'],
  ['queue', 'gpus'],
  ['model', 'models'],
  ['split', 'minutes'],
  ['from', 'model'],
  ['from', 'lines'],
  ['from', 'psf'],
];

export function checkRivals(request: Request): void {
  const rivals = RIVALS.find((names) => names.every((name) => request[name]));
  if (rivals)
    throw new InputError(
      `${setting(rivals[0])} cannot be used with ${setting(rivals[1])}.`,
      'Leave out one of them.',
    );
  if (request.resume && request.out === undefined)
    throw new InputError(`${setting('resume')} needs a folder to go on in.`, `Add ${setting('out', 'DIR')}.`);
}
