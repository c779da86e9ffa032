import type { z } from 'zod';
import { writeFileAtomic } from '../files/write-file-atomic';
import { InputError } from '../input-error';
import { readText } from '../text/decode';

export function parseJsonFile(path: string, remedy: string): unknown {
  const text = readText(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${(error as Error).message}.`, remedy);
  }
}

export function checkJson<T>(
  content: unknown,
  schema: z.ZodType<T>,
  from: { path: string; remedy: string },
): T {
  const result = schema.safeParse(content);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(
    `${from.path}${path.length > 0 ? `, at ${path.join('.')}` : ''}: ${message}.`,
    from.remedy,
  );
}

export function readJsonFile<T>(path: string, schema: z.ZodType<T>, remedy: string): T {
  return checkJson(parseJsonFile(path, remedy), schema, { path, remedy });
}

export function writeJsonFile(path: string, content: unknown, indent = 2): void {
  writeFileAtomic(path, `${JSON.stringify(content, undefined, indent)}\n`);
}
