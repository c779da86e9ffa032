// The questions about the input.
import { DEFAULT_HEIGHTS, type Observation } from '@spicule/instrument';
import { describeInput, type InputDescription, parseHeightChoice } from '@spicule/io';
import { InputError } from '@spicule/messages';
import { askChoice, askPath, askText, printable, wholeNumber } from '@spicule/terminal';
import { readInputs, SILENT, spectraToFit } from '@spicule/workflows';
import { withMonitor } from '../monitor';
import { type Candidate, findInputs, formatDescription } from './nearby';

export interface Input {
  paths: string[];
  description: InputDescription;
}

export interface Spectra {
  inputs: string[];
  heights?: string;
  profiles?: number;
  observation: Observation;
}

const MOST_LISTED = 10;
const USUAL_PROFILES = 250;

const oneLine = (text: string): string => printable(text).replace(/\s+/g, ' ');

/** Shows a fault of the user's, so that the question can be asked again. */
export function showFault(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
  process.stdout.write(`${printable(error.message)}\n\n`);
}

async function choiceOf({
  paths,
  slow,
}: Candidate): Promise<{ name: string; value: string[]; description?: string }> {
  const name = oneLine(paths.length > 1 ? `${paths[0]} and ${paths.length - 1} more` : paths[0]);
  if (slow) return { name, value: paths, description: 'A large archive. Choose it to see what it holds.' };
  try {
    const input = await describeInput(paths[0]);
    const summary = `${name}\n    ${formatDescription(input, paths.length)}`;
    return {
      name: summary,
      value: paths,
      description: input.kind === 'raster' ? oneLine(input.title) : undefined,
    };
  } catch (error) {
    return { name: `${name} (not usable)`, value: paths, description: oneLine((error as Error).message) };
  }
}

/** Undefined stands for the demonstration. */
export async function askInput(): Promise<Input | undefined> {
  const found = await withMonitor(async (monitor) => {
    monitor.update('Looking for IRIS files and tables');
    const choices = [];
    for (const candidate of findInputs('.').slice(0, MOST_LISTED)) choices.push(await choiceOf(candidate));
    return choices;
  });
  if (found.length === 0)
    process.stdout.write('There are no IRIS rasters or tables of spectra in or under this folder.\n');
  for (;;) {
    const choice = await askChoice<string[] | 'other' | 'demo'>('Which spectra?', [
      ...found,
      { name: 'Another file or folder', value: 'other' },
      { name: 'None: show me a demonstration on synthetic spectra', value: 'demo' },
    ]);
    if (choice === 'demo') return undefined;
    const paths = choice === 'other' ? [await askPath('Path', undefined, String)] : choice;
    const description = await withMonitor((monitor) => {
      monitor.update('Reading the headers');
      return describeInput(paths[0]);
    }).catch(showFault);
    if (!description) continue;
    const summary = formatDescription(description, paths.length);
    if (!found.some(({ name, value }) => value === choice && name.endsWith(summary)))
      process.stdout.write(`    ${summary}\n`);
    if (description.kind === 'table' || description.reachArcsec[1] > 0 || paths.length > 1)
      return { paths, description };
  }
}

/** The paper's heights, as far as the slit reaches them. */
function usualHeights(input: InputDescription): string {
  if (input.kind === 'table') return 'all';
  const [low, high] = input.reachArcsec;
  const reached = DEFAULT_HEIGHTS.filter(({ value }) => value > low && value < high);
  return (reached.length > 0 ? reached : DEFAULT_HEIGHTS).map(({ value }) => value).join(',');
}

/** Reads the spectra as well, so that a height out of reach shows at once. Undefined if they cannot be read. */
export async function askSpectra({ paths, description }: Input): Promise<Spectra | undefined> {
  const isTable = description.kind === 'table';
  const heights = await askText(
    'Heights above the limb, in arcsec unless you add Mm',
    usualHeights(description),
    (text) => {
      if (isTable && text === 'all') return undefined;
      parseHeightChoice(text);
      return text;
    },
  );
  const profiles = await askText(
    'Most profiles at each height',
    isTable ? 'all' : String(USUAL_PROFILES),
    (text) => (isTable && text === 'all' ? undefined : wholeNumber(1, 500_000)(text)),
  );
  const reading = { heights, profiles, ...spectraToFit({}, SILENT) };
  const read = await withMonitor((monitor) => readInputs({ ...reading, inputs: paths }, monitor)).catch(
    showFault,
  );
  return read && { inputs: paths, heights, profiles, observation: read.observation };
}
