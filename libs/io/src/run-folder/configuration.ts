import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { readJsonFile } from './json-file';
import { runSettings } from './settings';

/** The options of `spicule infer`, in a file. */
const configuration = z
  .strictObject({
    ...runSettings.shape,
    $schema: z.string(),
    formatVersion: z.literal(1),
    inputs: z.array(z.string()),
    out: z.string(),
    heights: z.string(),
    profiles: z.int().min(1),
    limbAt: z.number(),
    wavelengths: z.enum(['air', 'vacuum']),
    backend: z.string(),
    workers: z.int().min(1).max(1024),
    illumination: z.string(),
    surrogate: z.string(),
  })
  .partial();
export type Configuration = z.infer<typeof configuration>;

/** Paths in the file are relative to its own folder. */
export function readConfiguration(path: string): Configuration {
  const content = readJsonFile(
    path,
    configuration,
    'Correct the file. The keys are listed in docs/configuration.md.',
  );
  const located = (other: string): string => (isAbsolute(other) ? other : join(dirname(path), other));
  for (const key of ['out', 'illumination', 'surrogate'] as const)
    if (content[key] !== undefined) content[key] = located(content[key]);
  return { ...content, inputs: content.inputs?.map(located) };
}
