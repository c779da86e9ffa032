// The families and laws in a user's modules. Only the reading of a model file comes here.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { InputError } from '@spicule/messages';
import { checkPartNames, PartMistake, type RecordedPart } from '@spicule/model';
import { locatePath } from './typed-paths';

interface Mistake {
  problem: string;
  remedy: string;
  part?: string;
  line?: number;
}
export type ModuleOutcome = { parts: RecordedPart[] } | Mistake;

const PATIENCE_S = 120;

function refusal(path: string, { problem, remedy, part, line }: Mistake): InputError {
  return new InputError(
    `${[path, line && `line ${line}`, part && `in ${part}`].filter(Boolean).join(', ')}: ${problem}`,
    remedy,
  );
}

/** In a new process, so that an edited module is read afresh, and what it prints cannot get into a table on standard output. */
function runModule(path: string): ModuleOutcome {
  const entry = fileURLToPath(new URL('./parts-process.js', import.meta.url));
  const { output, error } = spawnSync(process.execPath, [entry, path], {
    stdio: ['ignore', 2, 2, 'pipe'],
    encoding: 'utf8',
    timeout: 1000 * PATIENCE_S,
    killSignal: 'SIGKILL',
    maxBuffer: Infinity,
  });
  if (output?.[3]) return JSON.parse(output[3]);
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT')
    return {
      problem: `It was still running after ${PATIENCE_S} s.`,
      remedy: 'Look for a loop that does not end.',
    };
  if (error) throw error;
  return { problem: 'It stopped before it had given its parts.', remedy: 'Let its function return them.' };
}

/** @param entries as `modelFile` gives them: paths of modules, or parts that are recorded already */
export function loadParts(entries: (string | RecordedPart)[], modelFile: string): RecordedPart[] {
  return entries.reduce<RecordedPart[]>((earlier, entry) => {
    if (typeof entry !== 'string') return [...earlier, entry];
    const path = locatePath(entry, modelFile);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile())
      throw new InputError(
        `${modelFile}, at parts: there is no file ${path}.`,
        "Give the module's path from the model file's folder.",
      );
    const outcome = runModule(path);
    if (!('parts' in outcome)) throw refusal(path, outcome);
    try {
      checkPartNames(outcome.parts, earlier);
    } catch (error) {
      throw error instanceof PartMistake ? refusal(path, { ...error, problem: error.message }) : error;
    }
    return [...earlier, ...outcome.parts];
  }, []);
}
