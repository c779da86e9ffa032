export { printable, runProgram, wholeNumber } from './program';
export { formatDuration, type Progress, withProgress } from './progress';
