// Checks of what comes over a queue.
import { checked } from '@spicule/execution';
import { BINS } from '@spicule/forward-tensor';
import { instrumentSchema } from '@spicule/instrument';
import { parametersOf, sourceTableSchema, storedModel } from '@spicule/model';
import { z } from 'zod';
import { checkExperiment } from '../problem/experiment';
import type { Setup, Simulation } from './task';

const numbers = z.array(z.number());
const indices = z.array(z.int().min(0));
const places = z.array(indices);

const experiment = z.strictObject({
  model: storedModel,
  instrument: instrumentSchema.optional(),
  besideMm: z.array(z.number().nullable()).optional(),
  detector: z.strictObject({
    wavelengthsA: numbers.min(4),
    spectralBinning: z.number().positive(),
    smoothingPixels: z.number().min(0).max(9).optional(),
  }),
  source: sourceTableSchema,
  heightsMm: numbers.min(1),
  counts: z.array(z.int().min(1)),
  exposuresPerForest: z.number().min(1),
  drawsFieldError: z.boolean().optional(),
  ranks: indices.optional(),
  clock: z.array(z.strictObject({ timesS: numbers, positionsArcsec: numbers.optional() })).optional(),
  noise: z.strictObject({ gain: z.number().min(0), floor: z.number().min(0), taps: numbers.min(1).max(999) }),
});

const summaries = z.discriminatedUnion('method', [
  z.strictObject({
    method: z.literal('guided'),
    noiseScale: z.number(),
    lags: z.array(z.int().min(1)),
    bins: places,
    blueBins: places,
    bands: places,
    ratioBins: z.array(z.strictObject({ k: indices, h: indices })),
    steps: places,
    change: z
      .strictObject({
        lagsS: numbers.min(1),
        pairs: z.array(z.array(places)),
        bins: places.length(BINS),
        offsetsA: numbers.length(BINS),
        groups: places,
      })
      .optional(),
  }),
  z.strictObject({ method: z.literal('paper'), bases: z.array(z.array(numbers)) }),
]);

const arePairs = (stretch: number[], count: number): boolean =>
  stretch.length % 2 === 0 && stretch.length <= 2 * count && stretch.every((profile) => profile < count);

/** Kernels check no bounds. */
function fitsTogether({ experiment, summaries: plan }: Setup): boolean {
  const { heightsMm, counts, detector, instrument, ranks, clock } = experiment;
  const [heights, pixels] = [heightsMm.length, detector.wavelengthsA.length];
  if (counts.length !== heights) return false;
  const profiles = Math.max(...counts);
  if (ranks && (ranks.length !== profiles || ranks.some((rank) => rank >= profiles))) return false;
  const isTimed = (count: number, h: number): boolean =>
    clock?.[h]?.timesS.length === count && (clock[h].positionsArcsec?.length ?? count) === count;
  if (clock && (clock.length !== heights || !counts.every(isTimed))) return false;
  const scattered = instrument?.scatteredLight?.nominal;
  if (scattered && (scattered.length !== heights || scattered.some(({ length }) => length !== pixels)))
    return false;
  if (plan.method === 'paper')
    return plan.bases.length === heights && plan.bases.flat().every(({ length }) => length === pixels);
  return (
    [
      plan.lags,
      plan.bins,
      plan.blueBins,
      plan.change?.bins ?? [],
      ...plan.ratioBins.map(({ k, h }) => [k, h]),
    ]
      .flat(2)
      .every((pixel) => pixel < pixels) &&
    [plan.bands, plan.steps, plan.change?.groups ?? []].flat(2).every((height) => height < heights) &&
    (!plan.change ||
      (plan.change.pairs.length === heights &&
        plan.change.pairs.every((lags, h) => lags.flat().every((stretch) => arePairs(stretch, counts[h])))))
  );
}

const setup: z.ZodType<Setup> = z
  .strictObject({ experiment, summaries })
  .refine(fitsTogether, 'its sizes do not agree');

export function checkSetup(content: unknown): Setup {
  const decoded = checked(setup, content, 'The problem');
  checkExperiment(decoded.experiment);
  return decoded;
}

const simulation = z.strictObject({
  output: z.enum(['summaries', 'rough', 'features']),
  parameters: z.record(z.string(), z.number()),
  key: z.tuple([z.uint32(), z.uint32()]),
});

/** Priors reach the limits by way of logarithms. */
const ROUNDING = 1e-9;

export function checkSimulation(content: unknown, { experiment }: Setup): Simulation {
  const { parameters, ...rest } = checked(simulation, content, 'The job');
  for (const [name, { limits }] of Object.entries(parametersOf(experiment.model))) {
    const [value, [low, high]] = [parameters[name], limits];
    if (!(value >= low - ROUNDING * Math.abs(low) && value <= high + ROUNDING * Math.abs(high)))
      throw new Error(`The job has ${name} = ${value}, which is outside the model's range.`);
  }
  return { ...rest, parameters };
}

export const checkResult = (content: unknown): Float32Array =>
  checked(z.instanceof(Float32Array), content, 'A result');
