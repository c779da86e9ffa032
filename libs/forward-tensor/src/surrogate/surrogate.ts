import {
  type Coverage,
  K_UPWARD,
  type Line,
  LINES,
  MAX_SPEED_KMS,
  type MeanIntensity,
  SOURCE_DOMAIN,
} from '@spicule/model';
import { predict, weightCount } from '@spicule/network';
import { clamp } from '@spicule/numerics';
import { z } from 'zod';

export const SURROGATE_FORMAT = 'spicule-surrogate';
/** The features below are part of the format: changing them needs a new version. */
export const SURROGATE_VERSION = 2;
/** Version 1 knows only Mg II k and upward motion. */
const FEATURE_COUNTS = { 1: 6, 2: 7 };
export const FEATURE_COUNT = FEATURE_COUNTS[SURROGATE_VERSION];

const count = z.int().positive();
const schema = z
  .object({
    format: z.literal(SURROGATE_FORMAT),
    version: z.literal([1, 2], 'this program reads versions 1 and 2 only'),
    /** Those that it was trained for. */
    lines: z
      .array(z.enum(LINES.map(({ name }) => name)))
      .min(1)
      .default(['k']),
    illuminationFingerprint: z.string().regex(/^[0-9a-f]{64}$/),
    training: z.object({ seed: z.int(), steps: count, backend: z.string() }),
    /** Relative errors against the quadrature, on points that training never saw. */
    validation: z.object({ points: count, rms: z.number(), worst: z.number() }),
    /** J̄ = exp(`logMean` + `logSpread` × output) − `offset` */
    scaling: z.object({
      logMean: z.number(),
      logSpread: z.number().positive(),
      offset: z.number().positive(),
    }),
    sizes: z.array(count).min(2),
    weights: z.array(z.float32()),
  })
  .refine(({ version, sizes }) => sizes[0] === FEATURE_COUNTS[version] && sizes.at(-1) === 1, {
    path: ['sizes'],
    error: 'expected 6 inputs in version 1 or 7 in version 2, and 1 output',
  })
  .refine(({ sizes, weights }) => weights.length === weightCount(sizes), {
    path: ['weights'],
    error: 'their number does not match the sizes',
  });

/** A trained J̄ network, as it is stored in JSON. */
export type Surrogate = z.infer<typeof schema>;

/** Checks parsed JSON, and throws a `TypeError` that names the first wrong field. */
export function parseSurrogate(json: unknown): Surrogate {
  const { data, error } = schema.safeParse(json);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new TypeError(path.length > 0 ? `${path.join('.')}: ${message}` : message);
}

export function surrogateCoverage({ version, lines }: Surrogate): Coverage {
  return version === 1 ? K_UPWARD : { lines, downward: true };
}

/** The k2 peaks lie this far from the line's centre, and J̄ varies fastest at about this speed. */
const PEAK_SPEED_KMS = 16;

/** The network's inputs, each of order one, for rows of (height, speed, cosine, width). */
export function featuresOf(points: Float32Array, line: Line, version: Surrogate['version']): Float32Array {
  const { maxHeightMm, minWidthA, maxWidthA } = SOURCE_DOMAIN;
  const features = new Float32Array((points.length / 4) * FEATURE_COUNTS[version]);
  const upward = version === 1;
  for (let from = 0, to = 0; from < points.length; from += 4) {
    const speed = clamp(points[from + 1], 0, MAX_SPEED_KMS) / PEAK_SPEED_KMS;
    const cosine = clamp(points[from + 2], upward ? 0 : -1, 1);
    features[to++] = 2 * Math.sqrt(clamp(points[from] / maxHeightMm, 0, 1)) - 1;
    features[to++] = 2 * Math.asinh(speed) - 3;
    features[to++] = upward ? 2 * cosine - 1 : cosine;
    features[to++] = Math.log(clamp(points[from + 3], minWidthA, maxWidthA) / 0.1) / 1.5;
    // The Doppler shifts of the light from straight below, and of that from the horizon.
    features[to++] = 2 * Math.asinh(speed * cosine) - (upward ? 2 : 0);
    features[to++] = 2 * Math.asinh(speed * Math.sqrt(1 - cosine * cosine)) - 2;
    if (version > 1) features[to++] = line.name === 'k' ? -1 : 1;
  }
  return features;
}

/** J̄ from the network, on the active back end. Beyond its domain it keeps the edge values. */
export function surrogateIntensity(
  model: Pick<Surrogate, 'version' | 'scaling' | 'sizes' | 'weights'>,
): MeanIntensity {
  const network = { sizes: model.sizes, weights: Float32Array.from(model.weights) };
  const { logMean, logSpread, offset } = model.scaling;
  return (points, line = LINES[0]) =>
    predict(network, featuresOf(points, line, model.version)).map((output) =>
      Math.max(0, Math.exp(logMean + logSpread * output) - offset),
    );
}
