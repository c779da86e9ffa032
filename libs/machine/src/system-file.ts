import { readFileSync } from 'node:fs';

/** Empty where this system has no such file. */
export function readSystemFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
