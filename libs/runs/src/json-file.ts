import { z } from 'zod';
import { readText, writeFileAtomic } from '@spicule/io';
import { InputError, quote, setting, type SettingName, suggest } from '@spicule/messages';

export function parseJsonFile<Content = unknown>(
  path: string,
  remedy: string,
  parse: (text: string) => Content = JSON.parse,
): Content {
  const text = readText(path);
  try {
    return parse(text);
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${(error as Error).message}.`, remedy);
  }
}

/** The keys that a schema allows in the object at `path`. */
function keysAt(schema: z.core.$ZodType | undefined, path: PropertyKey[]): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((branch) => keysAt(branch, path));
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0 ? Object.keys(schema.shape) : keysAt(schema.shape[String(path[0])], path.slice(1));
}

function placeOf(file: string | undefined, keys: PropertyKey[]): string {
  const [source, within] =
    file === undefined ? [setting(keys[0] as SettingName), keys.slice(1)] : [file, keys];
  return within.length > 0 ? `${source}, at ${within.join('.')}` : source;
}

export function checkJson<T>(
  content: unknown,
  schema: z.ZodType<T>,
  /** Without a path, the content is a call's settings. */
  from: { path?: string; remedy: string },
): T {
  const result = schema.safeParse(content, { reportInput: true });
  if (result.success) return result.data;
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const place = placeOf(from.path, issue.path);
  if (
    issue.code === 'invalid_value' &&
    typeof issue.input === 'string' &&
    typeof issue.values[0] === 'string'
  )
    throw new InputError(
      `${place}: there is no ${quote(issue.input)}.`,
      suggest(issue.input, issue.values.map(String)),
    );
  if (issue.code !== 'unrecognized_keys') throw new InputError(`${place}: ${issue.message}.`, from.remedy);
  const [key] = issue.keys;
  throw new InputError(`${place}: there is no key ${quote(key)}.`, suggest(key, keysAt(schema, issue.path)));
}

export function readJsonFile<T>(path: string, schema: z.ZodType<T>, remedy: string): T {
  return checkJson(parseJsonFile(path, remedy), schema, { path, remedy });
}

export const formatJson = (content: unknown, indent = 2): string =>
  `${JSON.stringify(content, undefined, indent)}\n`;

export function writeJsonFile(path: string, content: unknown, indent?: number): void {
  writeFileAtomic(path, formatJson(content, indent));
}
