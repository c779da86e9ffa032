import { printable } from '@spicule/terminal';
import { Command } from 'commander';
import { type Flags, optionsOf } from '../flags';
import { withMonitor } from '../monitor';

async function illuminationAction(paths: string[], flags: Flags): Promise<void> {
  const { shellCommand } = await import('@spicule/messages');
  const { illumination } = await import('@spicule/workflows');
  const out = flags.out === '-' || flags.out === '/dev/stdout' ? undefined : flags.out;
  const options = await optionsOf('illumination', paths, { ...flags, out });
  const { table, text } = await withMonitor((monitor) => illumination(options, monitor));
  const size = `${table.wavelengthsA.length} wavelengths and ${table.mus.length} values of μ`;
  process.stdout.write(
    out === undefined
      ? text
      : printable(
          `Wrote ${out}, with ${size}. To fit with it, add ${shellCommand(['--illumination', out])}\n`,
        ),
  );
}

export const illuminationCommand = new Command('illumination')
  .description("make the table of the disc's light from your own rasters of the disc")
  .argument('<input...>', 'rasters (.fits, .fits.gz, .tar.gz or a folder), of any observations')
  .requiredOption('--out <table>', 'the CSV file to write, or - for standard output')
  .option('--overwrite', 'replace a file of that name')
  .action(illuminationAction);
