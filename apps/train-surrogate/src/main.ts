#!/usr/bin/env node
import { runProgram } from '@spicule/terminal';
import { Command } from 'commander';
import { version } from '../../../package.json';
import { predictCommand } from './commands/predict';
import { trainCommand } from './commands/train';

await runProgram(
  new Command('spicule-train-surrogate')
    .description('Train and query the neural network that stands in for the mean intensity J̄.')
    .version(version)
    .addCommand(trainCommand())
    .addCommand(predictCommand()),
  async () => (await import('./set-up')).setUp(),
);
