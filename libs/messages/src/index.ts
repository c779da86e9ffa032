export { InputError } from './input-error';
export { suggest } from './suggest';
export { counted, formatDuration, listed, quote } from './wording';
export { flagOf, setting, type SettingName, withFlags } from './settings';
export { lastPlace, roundedToError } from './rounding';
export { shellCommand } from './shell';
