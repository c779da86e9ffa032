#!/usr/bin/env node
import { runProgram } from '@spicule/terminal';
import { Command } from 'commander';
import { version } from '../../../package.json';

await runProgram(new Command('spicule').version(version));
