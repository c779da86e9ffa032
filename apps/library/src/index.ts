export { contrast, sensitivity } from './contrast';
export { calibrate, compare, infer, planSurvey, refit, report, survey } from './fit';
export { sample } from './sample';
export { extract, illumination, simulate } from './spectra';
