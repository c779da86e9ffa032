export { isComparison, readComparison, type StoredComparison, writeComparison } from './comparison';
export * from './contrast';
export { type Configuration, configurationSchema, readConfiguration } from './configuration';
export {
  isFinished,
  isResultFile,
  kindOf,
  removeResult,
  replaceReport,
  runsIn,
  unreported,
} from './folder/contents';
export { changedValues, differences, SPECTRA_DIFFER } from './folder/differences';
export { type Files, isEmptyFolder, listRuns, removeFiles, sha256, writeFiles } from './folder/ledger';
export { lockFolder } from './folder/lock';
export { hasRecord, isRecord, looksDrawn } from './folder/marks';
export {
  CONTRAST_FILES,
  figureFile,
  type FigureName,
  figureNumbersFile,
  REPORT_FILES,
  RESULT_FILES,
  type ResultKind,
  RUN_FIGURES,
  RUN_FILES,
  SURVEY_FILES,
} from './folder/names';
export {
  checkFolder,
  checkFootprints,
  type Claim,
  claimFolder,
  footprintsOfReplacing,
  protectInputs,
  resumeError,
} from './folder/rule';
export { formatCsv, inert } from './csv';
export { formatJson, writeJsonFile } from './json-file';
export { formatNetcdf } from './netcdf';
export { loadHdf5 } from './netcdf-file';
export { describePlatform, platformHere } from './platform';
export { parsePriors } from './prior-text';
export { isBuiltInModel, readModel } from './read-model';
export {
  readCalibration,
  readRecord,
  readRecordFile,
  readRun,
  readStoredSpectra,
  type Run,
  leadingRun,
} from './read-run';
export { readRunFiles, type RunFiles, writeRunFiles } from './run-files';
export { type Platform, RUN_FORMAT_VERSION, type RunRecord, runRecord } from './settings';
export { readSimulations } from './simulations-file';
export * from './survey/survey-folder';
export * from './survey/survey-table';
export { checkRequest, type Request } from './request';
export { type RunWriter, startRun } from './write-run';
