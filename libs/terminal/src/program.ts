import { homedir } from 'node:os';
import { restartWithinAddressLimit } from '@spicule/machine';
import { withFlags } from '@spicule/messages';
import { type Command, CommanderError, InvalidArgumentError } from 'commander';
import { outlivesTerminal } from './hang-up';
import { refuseRepeats } from './repeats';

/** Parses an option that takes a whole number within limits. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** A password may hold any character, so the mask runs to the last @. A bare host and port has none to hide. */
function withoutCredentials(text: string): string {
  return text.replace(
    /(rediss?:\/\/?)(?!\/?(?:[\w.-]+|\[[\da-f:]+\]):\d+(?:\/\d+)?'?[.,:]?(?:\s|$))[^\n]*@/gi,
    '$1***@',
  );
}

/** Setting the title overwrites the arguments that `ps` shows to every user of the machine. */
function hideCredentials(): void {
  const words = process.argv.slice(1);
  if (words.some((word) => withoutCredentials(word) !== word))
    process.title = [process.argv0, ...words.map(withoutCredentials)].join(' ');
}

/**
 * A message as a command shows it, with flags for its settings. Text from users' files must not drive the terminal,
 * and a queue's URL in the wrong place must not show its password.
 */
export function printable(text: string): string {
  return withoutCredentials(withFlags(text)).replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

function throwOnExit(command: Command): void {
  command.exitOverride().showHelpAfterError('(add --help to see the options)');
  command.configureOutput({ outputError: (text, write) => write(printable(text)) });
  command.commands.forEach(throwOnExit);
}

/** Asks its questions, and gives the arguments to run with, or nothing if the user declines. */
type SetUp = () => Promise<string[] | undefined>;

/** Shells leave the ~ of --out=~/run and of a quoted path, and Windows leaves them all. */
function withHome(word: string): string {
  return word.replace(/(?<=^|^--[\w-]+=)~(?=$|[\\/])/, homedir);
}

async function start(program: Command, setUp?: SetUp): Promise<unknown> {
  if (process.argv.length > 2) return program.parseAsync(process.argv.map(withHome));
  if (!setUp || !process.stdin.isTTY || !process.stdout.isTTY) return program.outputHelp();
  const words = await setUp();
  return words && program.parseAsync(words, { from: 'user' });
}

/** Runs a program. Exit status: 0 done, 2 the input or the call is wrong, 1 anything else. */
export async function runProgram(program: Command, setUp?: SetUp): Promise<void> {
  hideCredentials();
  await restartWithinAddressLimit();
  throwOnExit(program);
  refuseRepeats(program);
  if (outlivesTerminal) process.on('SIGHUP', () => undefined);
  // A closed pipe, as in `spicule … | head`, is no fault.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    const cause = error.code === 'ENOSPC' ? 'the disk is full' : error.message;
    process.stderr.write(`error: Cannot write to standard output: ${cause}.\n`);
    process.exit(1);
  });
  try {
    await start(program, setUp);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
    if (name === 'ExitPromptError') {
      process.exitCode = 130;
      return;
    }
    process.stderr.write(`error: ${printable(process.env.SPICULE_DEBUG ? String(stack) : message)}\n`);
    // By name, so that `--help` need not load the readers.
    process.exitCode = name === 'InputError' ? 2 : 1;
  }
}
