// Advice names a setting as scripts and configurations spell it. A command words it again, as its own flag.
// It is plain text, so it survives a worker's process, a queue and summary.json.
import { shellCommand } from './shell';

const SETTING_NAMES = [
  ...['heights', 'profiles', 'minutes', 'limbAt', 'wingLimb', 'psf', 'lines', 'rows', 'pool', 'keepAll'],
  ...['wavelengths', 'model', 'models', 'method', 'priors', 'theta', 'particles', 'maxSimulations', 'seed'],
  ...[
    'lighting',
    'mgIndex',
    'illumination',
    'sourceFunction',
    'surrogate',
    'backend',
    'workers',
    'queue',
    'gpus',
    'noise',
  ],
  ...['config', 'out', 'resume', 'overwrite', 'plot', 'split', 'trials', 'dryRun', 'calibration', 'from'],
  ...['evolve', 'cadence'],
] as const;
export type SettingName = (typeof SETTING_NAMES)[number];

const MENTION = new RegExp(`\`(${SETTING_NAMES.join('|')})(?:: ([^\`\\n]+))?\``, 'g');

/** A setting, with or without a value, as a message mentions it: `maxSimulations`, or `backend: wasm`. */
export function setting(name: SettingName, value?: string | number): string {
  return `\`${name}${value === undefined ? '' : `: ${value}`}\``;
}

export function flagOf(name: string): string {
  return name === 'priors'
    ? '--prior'
    : `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A message for someone at a shell: each setting that it mentions becomes a flag, with its value quoted. */
export function withFlags(message: string): string {
  return message.replace(MENTION, (_, name: string, value?: string) =>
    value === 'false'
      ? flagOf(name).replace('--', '--no-')
      : shellCommand([flagOf(name), ...(value === undefined ? [] : [value])]),
  );
}
