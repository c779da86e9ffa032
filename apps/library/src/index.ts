export { calibrate, compare, infer, planSurvey, refit, report, survey } from './fit';
export { sample } from './sample';
export { extract, simulate } from './spectra';
