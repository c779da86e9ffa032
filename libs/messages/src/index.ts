export { InputError } from './input-error';
export { suggest } from './suggest';
export { counted, listed, quote } from './wording';
export { flagOf, setting, type SettingName, withFlags } from './settings';
export { shellCommand } from './shell';
