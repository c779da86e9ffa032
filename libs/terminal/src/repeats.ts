// A flag that is given twice is joined or refused. Commander would keep the last, and say nothing.
import { type Command, Option } from 'commander';

const joined = new WeakSet<Option>();

/** Lets an option be repeated. Its parser is given the earlier value, and must keep it. */
export function repeatable(option: Option): Option {
  joined.add(option);
  return option;
}

/** An option that takes a list with commas. Repeating it goes on with the list. */
export function listOption(flags: string, description: string): Option {
  const join = (text: string, earlier?: string): string =>
    earlier === undefined ? text : `${earlier},${text}`;
  return repeatable(new Option(flags, description).argParser(join));
}

export function refuseRepeats(command: Command): void {
  const given = new Map<string, string>();
  for (const option of command.options.filter((candidate) => !joined.has(candidate))) {
    command.on(`option:${option.name()}`, (value?: string | null) => {
      const words = [option.long, value ?? []].flat().join(' ');
      const earlier = given.get(option.attributeName()) ?? words;
      if (earlier !== words)
        command.error(`error: both ${earlier} and ${words} were given. Keep one of them.`);
      given.set(option.attributeName(), words);
    });
  }
  command.commands.forEach(refuseRepeats);
}
