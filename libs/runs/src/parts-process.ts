// Runs a user's module in a process of its own, and writes its recorded parts, or its mistake, to descriptor 3.
import { spawnSync } from 'node:child_process';
import { realpathSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { PartMistake, recordParts } from '@spicule/model';
import type { ModuleOutcome } from './load-parts';

const path = realpathSync(process.argv[2]);
const url = pathToFileURL(path).href;

/** The module's line at which an error arose. Node keeps that of a syntax error to itself, but `--check` prints it. */
function lineOf(error: unknown): number | undefined {
  const trace =
    error instanceof SyntaxError
      ? spawnSync(process.execPath, ['--check', path], { encoding: 'utf8' }).stderr
      : String((error as Error | undefined)?.stack);
  const [, after] = trace.split(trace.includes(`${url}:`) ? `${url}:` : `${path}:`);
  return Number.parseInt(after) || undefined;
}

async function outcome(): Promise<ModuleOutcome> {
  try {
    return { parts: await recordParts((await import(url)).default) };
  } catch (error) {
    if (error instanceof PartMistake) {
      const { message: problem, remedy, part, cause = error } = error;
      return { problem, remedy, part, line: lineOf(cause) };
    }
    return {
      problem: String((error as Error | undefined)?.message ?? error).replace(/\.?$/, '.'),
      remedy: 'Correct it. The module is JavaScript, its name ends in .mjs, and it needs no imports.',
      line: lineOf(error),
    };
  }
}

writeFileSync(3, JSON.stringify(await outcome()));
// The module may have left a timer running.
process.exit();
