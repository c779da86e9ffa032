#!/usr/bin/env node
import { runProgram } from '@spicule/terminal';
import { Command } from 'commander';
import { version } from '../../../package.json';
import { extractCommand } from './commands/extract';

await runProgram(new Command('spicule').version(version).addCommand(extractCommand));
