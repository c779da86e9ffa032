export { calibrate, compare, infer, planSurvey, report, survey } from './fit';
export { sample } from './sample';
export { extract, simulate } from './spectra';
