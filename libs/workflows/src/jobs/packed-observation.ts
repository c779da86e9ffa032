// An observation in the form that travels with a job.
import { instrumentViewSchema, type Observation } from '@spicule/instrument';
import { formatSpectraTable, parseSpectraTable } from '@spicule/io';
import { z } from 'zod';

export const packedObservation = z.strictObject({
  /** It reads back exactly, and the reader checks it. */
  table: z.string(),
  /** These two are only for the figures. */
  slit: z
    .object({ heightsMm: z.array(z.number()), intensities: z.array(z.array(z.number().nullable())) })
    .optional(),
  instrumentView: instrumentViewSchema.optional(),
});
export type PackedObservation = z.infer<typeof packedObservation>;

export function packObservation(observation: Observation): PackedObservation {
  const { slit, instrumentView } = observation;
  return { table: formatSpectraTable(observation), slit, instrumentView };
}

export function unpackObservation({ table, ...views }: PackedObservation): Observation {
  return { ...parseSpectraTable(table, "the job's table", { isStored: true }).observation, ...views };
}
