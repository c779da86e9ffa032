import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli';

/** The fenced examples of one language on a page of the docs. */
export function examples(page: string, language: string): string[] {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms'))].map(([, code]) => code);
}
