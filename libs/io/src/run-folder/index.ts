export { type Configuration, readConfiguration } from './configuration';
export type { Journal } from './journal';
export { writeJsonFile } from './json-file';
export { lockFolder } from './lock';
export { readRun, type Run, RUN_FILES } from './read-run';
export {
  type Band,
  type Diagnostics,
  type Estimate,
  FEATURE_NAMES,
  type FeatureName,
  type Posterior,
  type PredictiveCheck,
  type RunResult,
  type Summary,
  UNITS,
  type Warning,
} from './results';
export {
  PRIOR_NAMES,
  type PriorChoice,
  type PriorChoices,
  type PriorName,
  type RunRecord,
  type RunSettings,
} from './settings';
export { type RunWriter, startRun } from './write-run';
