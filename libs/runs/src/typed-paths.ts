import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { expandHome } from '@spicule/io';
import { InputError } from '@spicule/messages';

/** Comments and strings. A path from a drive may end in a backslash, which escapes no quote. */
const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|(["'])(?:[a-z]:\\(?:(?!\1).)*|(?:\\.|(?!\1)[^\\\n])*)\1?/gi;
/** All that a program would escape in a name. */
const MEANT_ESCAPE = /\\(?:[\\/"']|u[\da-f]{4})/gi;

/** Doubles the backslashes of Windows paths that were pasted into JSON, which would read them as escapes. */
export function keepBackslashes(json: string): string {
  return json.replace(TOKEN, (token, quote?: string) => {
    const isPasted = quote && token.slice(1, -1).replace(MEANT_ESCAPE, '').includes('\\');
    return isPasted ? token.replaceAll('\\', '\\\\') : token;
  });
}

/** Where a path in a configuration leads: `~` is the home folder, and others start from the file's own. */
export function locatePath(path: string, file: string): string {
  const from = (typed: string): string => (isAbsolute(typed) ? typed : join(dirname(file), typed));
  if (process.platform === 'win32') return from(expandHome(path));
  if (existsSync(from(path)) && !path.startsWith('~')) return from(path);
  if (/^([a-z]:[\\/]|\\\\)/i.test(path)) {
    throw new InputError(
      `${file}: ${path} is a Windows path, with a drive or a server, and this system is not Windows.`,
      'Give the path as it is here, with / for its backslashes. Under WSL, C:\\ is /mnt/c/.',
    );
  }
  return from(expandHome(path.replaceAll('\\', '/')));
}
