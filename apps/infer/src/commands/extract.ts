import { Command } from 'commander';
import type { Flags } from '../flags';
import { addInputOptions } from '../input-options';
import { addTableOptions, writeTable } from '../table-output';

export const extractCommand = addInputOptions(
  addTableOptions(
    new Command('extract')
      .description('turn IRIS Level 2 files, or a table as you have it, into a clean table of spectra')
      .argument('<input...>', 'rasters (.fits, .fits.gz, .tar.gz or a folder), or one table'),
  ),
).action((paths: string[], flags: Flags) => writeTable('extract', paths, flags));
