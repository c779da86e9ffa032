export {
  claimComparison,
  isComparison,
  readComparison,
  type StoredComparison,
  writeComparison,
} from './comparison';
export {
  checkConfiguration,
  type Configuration,
  configurationSchema,
  readConfiguration,
} from './configuration';
export { formatNetcdf } from './netcdf';
export { loadHdf5 } from './netcdf-file';
export { describePlatform, platformHere } from './platform';
export { readModel } from './read-model';
export { parsePriors } from './prior-text';
export { writeJsonFile } from './json-file';
export { lockFolder } from './lock';
export {
  FIGURE_NAMES,
  figureFile,
  type FigureName,
  readCalibration,
  readRecord,
  readRun,
  REPORT_FILES,
  type Run,
  RUN_FILES,
} from './read-run';
export { type Platform, type RunRecord, runRecord } from './settings';
export { type RunWriter, startRun } from './write-run';
export { readRunFiles, type RunFiles, writeRunFiles } from './run-files';
export * from './survey/survey-folder';
export * from './survey/survey-table';
