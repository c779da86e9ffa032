#!/usr/bin/env node
import { runProgram } from '@spicule/terminal';
import { Command } from 'commander';
import { version } from '../../../package.json';
import { benchCommand } from './commands/bench';
import { calibrateCommand } from './commands/calibrate';
import { compareCommand } from './commands/compare';
import { contrastCommand } from './commands/contrast';
import { demoCommand } from './commands/demo';
import { doctorCommand } from './commands/doctor';
import { extractCommand } from './commands/extract';
import { illuminationCommand } from './commands/illumination';
import { inferCommand } from './commands/infer';
import { installTensorflowCommand } from './commands/install-tensorflow';
import { refitCommand } from './commands/refit';
import { reportCommand } from './commands/report';
import { sensitivityCommand } from './commands/sensitivity';
import { simulateCommand } from './commands/simulate';
import { surveyCommand } from './commands/survey';
import { workerCommand } from './commands/worker';

const program = new Command('spicule')
  .description('Infer the population of solar spicules from IRIS Mg II k spectra above the limb.')
  .version(version);
for (const command of [
  inferCommand,
  compareCommand,
  surveyCommand,
  refitCommand,
  contrastCommand,
  sensitivityCommand,
  extractCommand,
  simulateCommand,
  illuminationCommand,
  demoCommand,
  reportCommand,
  calibrateCommand,
  benchCommand,
  doctorCommand,
  installTensorflowCommand,
  workerCommand,
]) {
  program.addCommand(command);
}
program.addHelpText('after', '\nWith no command, in a terminal, spicule guides you through a run.');
await runProgram(program, async () => (await import('./set-up/set-up')).setUp());
