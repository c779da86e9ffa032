export { linesOfSource, loadIllumination, loadSourceFunction, type SourceChoice } from './source-function';
export { loadSurrogate, surrogateFile } from './surrogate-folder';
export { benchmarkSetup, timeSimulations } from './benchmark';
export {
  coverageOf,
  compareWithTruth,
  planTrials,
  runPlannedTrial,
  runTrial,
  type Trial,
  type TrialPlan,
} from './calibration';
export { compareRuns, priorsByModel, priorsIn } from './comparison/compare';
export type { RunContext } from './fit-model';
export { prepareInference, runInference } from './infer';
export { withoutRepeatedPlain } from './plain-forest';
export type { KeptSimulations } from './kept-simulations';
export { chooseBackend, completeSettings, type RunSettings, runSettings } from './settings';
export { LEAST_ESS } from './checks/warnings';
export { estimates } from './results';
export { inSharedTerms, priorSample } from './prior-sample';
export { priorCost } from './simulation/cost';
export { runTask } from './simulation/task';
export { simulations } from './simulation/workload';
export { summariseObservation } from './problem/summaries';
export { fastestBackend } from './backends/auto';
export { examine } from './backends/examine';
export { clockOf, evenClock } from './problem/clock';
export type { Experiment } from './problem/experiment';
export { LEAST_PROFILES } from './problem/problem';
export { parameterSpace, priorDraws } from './problem/space';
export {
  IRIS_BLUR,
  IRIS_NOISE,
  NO_NOISE,
  paperExperiment,
  rasterExperiment,
  simulateObservation,
} from './problem/synthetic';
export * from './calibration-result';
export * from './comparison/comparison-result';
export * from './contrast';
export * from './run-result';
export { inPlaceOfInterval, NOT_MEASURED } from './quote';
