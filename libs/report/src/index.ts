export { comparisonRows, formatProbability } from './comparison/rows';
export { comparisonVerdict } from './comparison/verdict';
export { comparisonReport } from './comparison/comparison-report';
export { plotObservation, runReport } from './run-report';
export { formatSurveyPage } from './survey/page';
