import { roundTo } from '@spicule/numerics';
import { z } from 'zod';

/** Faint tracks of particles throughout, and the disc's light in the line where no disc shows what it is. */
const DOUBTS = ['particle-tracks', 'no-disc'] as const;

const size = z.number().nonnegative();
/** A value with its standard error, systematic errors included. */
const measured = z.object({ value: z.number(), sd: size });
const measuredSize = measured.extend({ value: size });
const correlation = measured.extend({ value: z.number().gt(-1).lt(1) });

/**
 * What the instrument did to an observation, and how well that is known. The profiles are already corrected
 * for what can be removed. Intensities are in the profiles' unit. A part that is missing was not measured.
 */
export const instrumentSchema = z.object({
  /**
   * Standard deviations of the point-spread function's core, with the slit and the pixel. They are those
   * across and along a radial slit: `across` is parallel to the limb and `along` is in height, at any roll.
   */
  blurMm: z.object({ across: measuredSize, along: measuredSize }).optional(),
  /** How far the header's wavelengths were too long on average, by the disc's lines. They are corrected, and `sd` remains. */
  wavelengthZeroA: measured.optional(),
  /** The standard deviation of the shifts that remain between profiles. */
  residualDriftA: size.optional(),
  noise: z
    .object({
      /** Between pixels that are 1, 2, … apart in one profile. Further ones are independent. */
      wavelengthCorrelations: z.array(correlation).max(8),
      /** Between rows that are 1, 2, … apart in one exposure. The two correlations multiply. */
      rowCorrelations: z.array(correlation).max(8),
      /** The step in height from one row to the next, which tells how many rows apart two series are. */
      rowStepMm: size,
      gainRelativeSd: size,
      floorRelativeSd: size,
    })
    .optional(),
  /** `strength.value` × `nominal` has been subtracted from each profile. Its photon noise remains. */
  scatteredLight: z
    .object({
      /** 1 is the halo of the published point-spread function. */
      strength: measuredSize,
      /** [series][pixel]: the scattered light at a strength of 1. */
      nominal: z.array(z.array(z.number())),
    })
    .optional(),
  /** The dark level's offset, on average. It has been subtracted, and `sd` remains. */
  pedestal: measured.optional(),
  /** The error that all heights share. */
  limbSdMm: size.optional(),
  /** The error of the sensitivity that comes on top of the usual one, for a date beyond the instrument's response. */
  decayRelativeSd: size.optional(),
  /** Faults that could be neither mended nor simulated. A fit warns of them. */
  doubts: z.array(z.enum(DOUBTS)).optional(),
});

export type Measured = z.infer<typeof measured>;
export type Instrument = z.infer<typeof instrumentSchema>;

export function rounded({ value, sd }: Measured, decimals: number): Measured {
  return { value: roundTo(value, decimals) + 0, sd: roundTo(sd, decimals) };
}

/** The measurements behind an `Instrument`, which only the report draws. */
export const instrumentViewSchema = z.object({
  limb: z
    .object({
      /** Above the visible limb, ascending. */
      heightsMm: z.array(z.number()),
      /** The mean intensity of the far wings at those heights, less the pedestal. */
      wings: z.array(z.number()),
      /** The part of it that is scattered light, by the fit. */
      scattered: z.array(z.number()).optional(),
      /** Where the wings' edge was taken to lie. */
      edgeMm: z.number(),
    })
    .optional(),
  heightTime: z
    .object({
      /** After the first exposure. */
      minutes: z.array(z.number()),
      heightsMm: z.array(z.number()),
      /** [minute][height]: Mg II k, integrated over wavelength. It is null where the slit does not reach. */
      intensities: z.array(z.array(z.number().nullable())),
      /** The first and the last minute of each run of exposures with a prominence or a jet. */
      events: z.array(z.tuple([z.number(), z.number()])),
      /** Set if the heights above this were left out, in place of those exposures. */
      footMm: z.number().optional(),
      /** Set if nothing was left out, as the user asked. */
      isKept: z.boolean().optional(),
      /** The heights of the rows under dark spots. */
      spotsMm: z.array(z.number()).optional(),
    })
    .optional(),
  drift: z
    .object({
      timesS: z.array(z.number()),
      /** The measured wavelengths of the disc's lines less their true ones, in single exposures. */
      measuredA: z.array(z.number()),
      /** What was taken off those exposures' wavelengths: the zero, and whole pixels. */
      correctedA: z.array(z.number()),
    })
    .optional(),
});

export type InstrumentView = z.infer<typeof instrumentViewSchema>;
