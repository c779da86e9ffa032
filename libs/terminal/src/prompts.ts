// Questions for the guided set-ups. inquirer is loaded only when one is asked.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { shellCommand } from '@spicule/messages';
import type { DistinctQuestion } from 'inquirer';
import { printable } from './program';

async function ask<T>(question: DistinctQuestion): Promise<T> {
  const { default: inquirer } = await import('inquirer');
  // Ctrl-D closes the prompt without an answer, and leaves nothing to wait for.
  const leave = (): never => process.exit(130);
  process.once('beforeExit', leave);
  try {
    return (await inquirer.prompt([question])).answer;
  } finally {
    process.off('beforeExit', leave);
  }
}

export function askChoice<T>(
  message: string,
  choices: { name: string; value: T; description?: string }[],
): Promise<T> {
  return ask({ type: 'select', name: 'answer', message, choices, pageSize: 12, loop: false });
}

/** Asks until `parse` takes the answer. What it throws is shown under the question. */
export async function askText<T>(
  message: string,
  usual: string | undefined,
  parse: (text: string) => T | Promise<T>,
): Promise<T> {
  let parsed: T | undefined;
  const validate = async (text: string): Promise<true | string> => {
    try {
      parsed = await parse(text.trim());
      return true;
    } catch (error) {
      return printable((error as Error).message);
    }
  };
  await ask({ type: 'input', name: 'answer', message: `${message}:`, default: usual, validate });
  return parsed as T;
}

/** Takes a path as people type it or drop it on a terminal, and makes it safe as an argument. */
export function askPath<T>(
  message: string,
  usual: string | undefined,
  parse: (path: string) => T | Promise<T>,
): Promise<T> {
  return askText(message, usual, (text) => {
    if (text === '') throw new Error('Type a path.');
    const unquoted = /^(['"])(.*)\1$/.exec(text)?.[2] ?? text.replaceAll('\\ ', ' ');
    const path = existsSync(text) ? text : unquoted.replace(/^~(?=\/|$)/, homedir);
    return parse(path.startsWith('-') ? `./${path}` : path);
  });
}

/** Prints the command that the answers amount to. Gives its arguments if it is to run now. */
export async function askToRun(program: string, words: string[]): Promise<string[] | undefined> {
  process.stdout.write(
    printable(`\nThe same without questions:\n\n  ${shellCommand([program, ...words])}\n\n`),
  );
  return (await ask({ type: 'confirm', name: 'answer', message: 'Start now?', default: true }))
    ? words
    : undefined;
}

/** `stem`, or `stem-2` and so on: the first that names no file, with any of the endings. */
export function vacantName(stem: string, endings = ['']): string {
  let name = stem;
  for (let n = 2; endings.some((ending) => existsSync(name + ending)); n++) name = `${stem}-${n}`;
  return name;
}
