import JSON5 from 'json5';
import { runSettings } from '@spicule/inference';
import { z } from 'zod';
import { checkJson, parseJsonFile } from './json-file';
import { typedPriors } from './model-schema';
import { isBuiltInModel } from './read-model';
import { keepBackslashes, locatePath } from './typed-paths';

const { method, seed, sourceFunction, particles, maxSimulations } = runSettings.shape;

const pathText = z.string().regex(/\S/, 'the path is empty');

/** The options of `spicule infer`, in a file. Editors show the descriptions. */
const configuration = z
  .strictObject({
    $schema: z.string().describe('Where an editor finds this schema.'),
    formatVersion: z.literal(1).describe('The version of this format.'),
    inputs: z
      .array(pathText)
      .describe('IRIS Level 2 rasters, or one table. Paths start from the folder of this file.'),
    out: pathText.describe('The folder for the results.'),
    heights: z.string().describe('Heights above the limb: "4.6,6.6" in arcsec, or "3.3Mm,4.73Mm".'),
    profiles: z.int().min(1).describe('The most profiles at each height.'),
    minutes: z
      .string()
      .refine((text) => {
        const [, from, to] = (/^([\d.]+):([\d.]+)$/.exec(text) ?? []).map(Number);
        return from < to;
      }, 'expected the first and the last minute, as in "0:30"')
      .describe('Rasters: only the exposures in this range of minutes after the first, as in "30:60".'),
    limbAt: z.number().describe("Rasters: how far outside the header's limb the true one lies, in arcsec."),
    pool: z.boolean().describe('Rasters: take several observations as one.'),
    wingLimb: z
      .number()
      .min(0)
      .max(3)
      .describe("Rasters: how far the line wings' limb lies above the visible one, in Mm."),
    psf: z.enum(['iris', 'none']).describe('The point-spread function.'),
    lines: z.enum(['k', 'hk', 'available']).describe('Mg II k alone, or with h.'),
    rows: z.boolean().describe('Whether to take two rows just above each height too.'),
    model: z.string().min(1).describe('paper, extended, two-populations, or the path of a model file.'),
    wavelengths: z.enum(['air', 'vacuum']).describe('Tables: what the wavelengths are.'),
    method: method.describe('The guided sampler, or the published recipe.'),
    priors: typedPriors.describe('For each coordinate, a fixed value, a range or a normal distribution.'),
    particles: particles.describe("The size of the sampler's population."),
    maxSimulations: maxSimulations.describe('The most simulations that the sampler may run.'),
    seed: seed.describe('The seed of all random numbers.'),
    backend: z.string().describe('What simulates, as for --backend.'),
    workers: z.int().min(1).max(1024).describe('Threads that simulate.'),
    illumination: pathText.describe("A table of the disc's intensity, in place of FAL-C."),
    sourceFunction: sourceFunction.describe('How the mean intensity is computed.'),
    surrogate: pathText.describe('A folder from spicule-train-surrogate.'),
  })
  .partial()
  .meta({ title: 'Spicule configuration' });
export type Configuration = z.infer<typeof configuration>;

const REMEDY = 'Correct the value. The keys are described in docs/configuration.md.';

/** Draft 7 is the one that editors know best. */
export function configurationSchema(): object {
  return z.toJSONSchema(configuration, { target: 'draft-7' });
}

/** @param origin names the content in an error */
export function checkConfiguration(content: unknown, origin: string): Configuration {
  return checkJson(content, configuration, { path: origin, remedy: REMEDY });
}

const KEYWORDS = ['method', 'backend', 'sourceFunction', 'wavelengths', 'psf', 'lines'];
const TEXTS = ['$schema', 'out', 'heights', 'illumination', 'surrogate', 'model'];

/** Reads a value as it was surely meant. Paths are left as they are. */
function asMeant(this: unknown, key: string, value: unknown): unknown {
  if (key === 'heights' && Array.isArray(value)) return value.join();
  if (typeof value !== 'string' || TEXTS.includes(key) || Array.isArray(this)) return value;
  const word = value.normalize('NFKC').trim();
  if (KEYWORDS.includes(key)) return word.toLowerCase().replace(/\.$/, '');
  return /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(word) ? Number(word) : value;
}

/** JSON as people type it: with comments, trailing commas or single quotes, or pasted with its Markdown fence. */
function parseTyped(text: string): unknown {
  return JSON5.parse(keepBackslashes(text.replace(/^```\w*\s*$/gm, '')), asMeant);
}

/** Paths in the file are relative to its own folder. */
export function readConfiguration(path: string): Configuration {
  const content = checkConfiguration(
    parseJsonFile(path, 'Correct the file at that place.', parseTyped),
    path,
  );
  const located = (other: string): string => locatePath(other, path);
  for (const key of ['out', 'illumination', 'surrogate'] as const)
    if (content[key] !== undefined) content[key] = located(content[key]);
  if (content.model !== undefined && !isBuiltInModel(content.model)) content.model = located(content.model);
  return { ...content, inputs: content.inputs?.map(located) };
}
