// The flags and the printing of the commands that write a table of spectra.
import { printable } from '@spicule/terminal';
import type { WrittenTable } from '@spicule/workflows';
import type { Command } from 'commander';
import { type Flags, optionsOf } from './flags';
import { withMonitor } from './monitor';

export function addTableOptions(command: Command): Command {
  return command
    .requiredOption('--out <table>', 'the CSV file to write, or - for standard output')
    .option('--plot [svg]', 'also draw the spectra (default: beside the table, with the ending .svg)')
    .option('--overwrite', 'replace files of those names, even if Spicule did not write them');
}

function describeTable({ observation }: WrittenTable, out: string): string {
  const heights = observation.series.map(
    ({ heightMm, profiles, besideMm }) =>
      `  ${heightMm.toFixed(3)} Mm: ${profiles.length} profiles${besideMm === undefined ? '' : `, beside ${besideMm.toFixed(3)} Mm`}\n`,
  );
  return `Wrote ${printable(out)}, with ${observation.wavelengthsA.length} wavelengths:\n${heights.join('')}`;
}

/** Says what the table holds; or, for `--out -`, prints it. */
export async function writeTable(
  workflow: 'extract' | 'simulate',
  paths: string[],
  flags: Flags,
): Promise<void> {
  const { formatSpectraTable } = await import('@spicule/io');
  const workflows = await import('@spicule/workflows');
  const out = flags.out === '-' || flags.out === '/dev/stdout' ? undefined : flags.out;
  const options = await optionsOf(workflow, paths, { ...flags, out });
  const written = await withMonitor((monitor) => workflows[workflow](options, monitor));
  process.stdout.write(
    out === undefined ? formatSpectraTable(written.observation) : describeTable(written, out),
  );
  if (written.plot)
    (out === undefined ? process.stderr : process.stdout).write(`Drew ${printable(written.plot)}\n`);
}
