import { parse, join, resolve } from 'node:path';
import type { Observation } from '@spicule/io';
import { printable } from '@spicule/terminal';
import { Option } from 'commander';

export interface TableOutput {
  out: string;
  plot?: string | true;
}

export const plotOption = (): Option =>
  new Option('--plot [svg]', 'also draw the spectra (default: beside the table, with the ending .svg)');

const isStandardOutput = (out: string): boolean => out === '-' || out === '/dev/stdout';

function plotPath({ out, plot }: TableOutput): string | undefined {
  return plot === true ? join(parse(out).dir, `${parse(out).name}.svg`) : plot;
}

/** Refuses an --out or a --plot that would destroy something. */
export async function checkTableOutput(output: TableOutput, inputs: string[]): Promise<void> {
  const { InputError } = await import('@spicule/messages');
  const { protectInputs } = await import('@spicule/workflows');
  const [{ out }, plot] = [output, plotPath(output)];
  if (output.plot === true && isStandardOutput(out))
    throw new InputError('With --out -, the plot needs a name.', 'Write --plot spectra.svg.');
  if (plot !== undefined && (!/\.svg$/i.test(plot) || resolve(plot) === resolve(out)))
    throw new InputError(`The plot cannot be written to ${plot}.`, 'Give --plot an .svg file of its own.');
  if (inputs.length > 0) protectInputs(inputs, plot === undefined ? [out] : [out, plot]);
  // As in `--out *.fits`, where the shell makes the first raster the output.
  if (/\.(fits?|fts|tar|t?gz)$/i.test(out)) {
    throw new InputError(`--out ${out} is named like a raster or an archive.`, 'Name a .csv file.');
  }
}

/** Writes a table of spectra to a file, and says what it holds; or, for `-`, to standard output. */
async function writeTable(observation: Observation, out: string): Promise<void> {
  const { formatSpectraTable, writeFileAtomic } = await import('@spicule/io');
  const table = formatSpectraTable(observation);
  if (isStandardOutput(out)) {
    process.stdout.write(table);
    return;
  }
  writeFileAtomic(out, table);
  const heights = observation.series.map(
    ({ heightMm, profiles, besideMm }) =>
      `  ${heightMm.toFixed(3)} Mm: ${profiles.length} profiles${besideMm === undefined ? '' : `, beside ${besideMm.toFixed(3)} Mm`}\n`,
  );
  process.stdout.write(
    `Wrote ${printable(out)}, with ${observation.wavelengthsA.length} wavelengths:\n${heights.join('')}`,
  );
}

export async function writeSpectra(observation: Observation, output: TableOutput): Promise<void> {
  await writeTable(observation, output.out);
  const plot = plotPath(output);
  if (plot === undefined) return;
  const { writeFileAtomic } = await import('@spicule/io');
  const { plotObservation } = await import('@spicule/report');
  writeFileAtomic(plot, await plotObservation(observation));
  (isStandardOutput(output.out) ? process.stderr : process.stdout).write(`Drew ${printable(plot)}\n`);
}
