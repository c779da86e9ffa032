import { runSettings } from '@spicule/inference';
import { areMinutes } from '@spicule/io';
import { isBuiltInIllumination, LIGHTING_NAMES, MG_INDEX } from '@spicule/model';
import { z } from 'zod';
import { checkJson } from './json-file';
import { typedPriors } from './model-schema';
import { isBuiltInModel } from './read-model';
import { locatePath } from './typed-paths';
import { asWord, keyword, numberIn, readTypedJson, wholeNumber, withNumbers } from './typed-values';

const { method, sourceFunction } = runSettings.shape;

export const pathText = z.string().regex(/\S/, 'the path is empty');

/** The options of `spicule infer`, in a file. Editors show the descriptions. */
export const configuration = z
  .strictObject({
    $schema: z.string().describe('Where an editor finds this schema.'),
    formatVersion: z.literal(1).describe('The version of this format.'),
    inputs: z
      .array(pathText)
      .describe('IRIS Level 2 rasters, or one table. Paths start from the folder of this file.'),
    out: pathText.describe('The folder for the results.'),
    heights: z
      .preprocess((value) => (Array.isArray(value) ? value.join() : value), z.string())
      .describe(
        'Heights above the limb: "4.6,6.6" in arcsec, "3.3Mm,4.73Mm", a range such as "4:13", or "all".',
      ),
    profiles: wholeNumber(1, 500_000).describe('The most profiles at each height.'),
    minutes: z
      .string()
      .refine(areMinutes, 'expected the first and the last minute, as in "0:30" or "0:20,30:60"')
      .describe('Rasters: only the exposures in these minutes after the first, as in "0:20,30:60".'),
    limbAt: numberIn(-2000, 2000, 'arcsec').describe(
      "Rasters: how far outside the header's limb the true one lies, in arcsec.",
    ),
    pool: z.boolean().describe('Rasters: take several observations as one.'),
    keepAll: z.boolean().describe('Rasters: keep prominences, jets and the rows under dark spots.'),
    wingLimb: z
      .preprocess(
        (value) => (typeof value === 'string' ? withNumbers(value.replace(/Mm$/i, '')) : value),
        numberIn(0, 3, 'Mm'),
      )
      .describe("Rasters: how far the line wings' limb lies above the visible one, in Mm."),
    psf: keyword(['iris', 'none']).describe('The point-spread function.'),
    lines: keyword(['k', 'hk', 'available']).describe('Mg II k alone, or with h.'),
    rows: z.boolean().describe('Whether to take two rows just above each height too.'),
    model: z.string().min(1).describe('paper, nlte, extended, two-populations, or the path of a model file.'),
    lighting: keyword(LIGHTING_NAMES).describe(
      "In place of the model's: the bare disc, or scattering in the forest.",
    ),
    evolve: z.boolean().describe('Let spicules be born and die, and fit their lifetime.'),
    wavelengths: keyword(['air', 'vacuum']).describe('Tables: what the wavelengths are.'),
    method: keyword(method.options).describe('The guided sampler, or the published recipe.'),
    priors: typedPriors.describe(
      'For a parameter or a derived quantity, a fixed value, a range or a normal distribution.',
    ),
    particles: wholeNumber(1, 100_000).describe("The size of the sampler's population."),
    maxSimulations: wholeNumber(1, 1e9).nullable().describe('The most simulations that the sampler may run.'),
    seed: wholeNumber(0, Number.MAX_SAFE_INTEGER).describe('The seed of all random numbers.'),
    backend: z
      .preprocess(asWord, z.string())
      .describe('What simulates: auto, wasm, cuda, native, webgpu or cpu.'),
    workers: wholeNumber(1, 1024).describe('Threads that simulate.'),
    illumination: pathText.describe("The disc's intensity: falc, observed, or the path of a table."),
    mgIndex: numberIn(MG_INDEX.least, MG_INDEX.most, 'the Bremen scale').describe(
      'The Mg II index of the observed disc.',
    ),
    sourceFunction: keyword(sourceFunction.options).describe('How the mean intensity is computed.'),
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

/** Paths in the file are relative to its own folder. */
export function readConfiguration(path: string): Configuration {
  const content = checkConfiguration(readTypedJson(path), path);
  const located = (other: string): string => locatePath(other, path);
  for (const key of ['out', 'surrogate'] as const)
    if (content[key] !== undefined) content[key] = located(content[key]);
  if (content.illumination !== undefined && !isBuiltInIllumination(content.illumination))
    content.illumination = located(content.illumination);
  if (content.model !== undefined && !isBuiltInModel(content.model)) content.model = located(content.model);
  return { ...content, inputs: content.inputs?.map(located) };
}
