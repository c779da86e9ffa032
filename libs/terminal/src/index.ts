export { outlivesTerminal } from './hang-up';
export { printable, runProgram, wholeNumber } from './program';
export { NO_PROGRESS, type Progress, withProgress } from './progress';
export { formatDuration, shellCommand } from '@spicule/messages';
export { listOption, repeatable } from './repeats';
export { askChoice, askPath, askText, askToRun, vacantName } from './prompts';
