export { comparisonRows, formatProbability } from './comparison/rows';
export { comparisonVerdict } from './comparison/verdict';
export { comparisonReport } from './comparison/comparison-report';
export { contrastReport } from './contrast/contrast-report';
export { contrastFindings, formatShift, isSpoiled, shownContrast } from './contrast/findings';
export { plotObservation, runReport } from './run-report';
export { surveyReport } from './survey/page';
