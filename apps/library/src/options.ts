import { InputError } from '@spicule/messages';
import { checkConfiguration } from '@spicule/runs';

/** A key of the configuration that the function has no use for must not pass in silence. */
export function checkOptions(
  options: object,
  name: string,
  known: string[],
): ReturnType<typeof checkConfiguration> {
  const checked = checkConfiguration(options, `The options of ${name}()`);
  const unused = Object.keys(checked).find((key) => !known.includes(key));
  if (unused) throw new InputError(`${name}() has no option "${unused}".`, 'See docs/library.md.');
  return checked;
}
