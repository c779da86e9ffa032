export { loadIllumination, loadSourceFunction, type SourceChoice } from './source-function';
export { loadSurrogate, surrogateFile } from './surrogate-folder';
export { timeSimulations } from './benchmark';
export { calibrate, coverageOf, judgeRun, runTrial, type Trial } from './calibration';
export { prepareInference, runInference } from './infer';
export {
  type Experiment,
  IRIS_NOISE,
  NO_NOISE,
  paperExperiment,
  simulateObservation,
} from './problem/experiment';
export { derivedQuantities, EXAMPLE, type Parameters, parseParameters } from './problem/parameters';
export { chooseBackend, completeSettings } from './settings';
export {
  completePriors,
  parameterSpace,
  POPULATION_COORDINATES,
  priorDraws,
  workingCoordinate,
} from './problem/coordinates';
export { completeParameters } from './problem/parameters';
export { estimates } from './results';
export { runTask } from './execution/task';
export { summariseObservation } from './problem/summaries';
export type { Fleet } from './execution/fleet';
export { startProcesses, visibleGpus } from './execution/processes/gpus';
export { openQueue, serveQueue } from './execution/queue';
export { fastestBackend } from './backends/auto';
export { type Examination, examine } from './backends/examine';
