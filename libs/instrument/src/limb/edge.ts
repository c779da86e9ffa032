import { clamp, groupBy, mean, median, quantiles, range, robustScatter } from '@spicule/numerics';

/** The brightness of the line wings at one height, in arcsec. */
export interface Sample {
  height: number;
  level: number;
}

export interface Edge {
  height: number;
  /** One standard deviation. */
  error: number;
}

/** Half the width of the fall, in arcsec: three times that of the limb as IRIS sees it. */
const FALL = 0.6;
/** The width of the stretches on either side that give the levels of the disc and the sky, in arcsec. */
const SHOULDER = 1;
/** Of the disc's level at the edge. It moves the edge by 0.02″. */
const SHOULDER_ERROR = 0.03;
/** Of the disc's level, from one row to the next. */
const MOST_TEXTURE = 0.2;
/** The width of the stretch that gives the disc's darkening and its noise, in arcsec. */
const DISC = 8;
/** Of the bright part of the disc inside it. The limb has about a half, a pore on it a fifth, and a step of 1 DN in the dark level a tenth. */
const LEAST_FALL = 0.15;

function meanLevel(samples: Sample[]): number {
  return mean(samples.map(({ level }) => level));
}

/** Ascending, with one sample for each pixel's worth of height. */
function binned(samples: Sample[], pixel: number): Sample[] {
  const bins = [...groupBy(samples, ({ height }) => Math.round(height / pixel)).values()];
  return bins
    .map((bin) => ({ height: mean(bin.map((s) => s.height)), level: meanLevel(bin) }))
    .sort((a, b) => a.height - b.height);
}

/**
 * The places where the level falls from one shoulder to the next by more than 40%. A step in the dark
 * level falls by as much, but is small both in itself and beside the disc.
 * @param width of a shoulder, in samples
 */
function steepFalls(profile: Sample[], width: number, faintestDisc: number): number[] {
  const levels = profile.map(({ level }) => level);
  const running = range(Math.max(0, levels.length - width + 1)).map((i) =>
    median(levels.slice(i, i + width)),
  );
  const falls = running.map((level, i) =>
    level < 0.6 * running[i - width] ? running[i - width] - level : 0,
  );
  const isSteepest = (i: number): boolean =>
    falls[i] > 0 && range(2 * width + 1, i - width).every((other) => !(falls[other] > falls[i]));
  const isLarge = (i: number): boolean =>
    falls[i] > faintestDisc || falls[i] > LEAST_FALL * quantiles(running.slice(0, i - width + 1), [0.75])[0];
  const brightest = Math.max(...running);
  return range(falls.length)
    .filter(
      (i) => falls[i] > Math.min(faintestDisc, (LEAST_FALL * brightest) / 4) && isSteepest(i) && isLarge(i),
    )
    .map((i) => (profile[i - 1].height + profile[i].height) / 2);
}

/**
 * The disc's level up to the edge, from its shoulder. It darkens linearly in μ, which goes as the root of
 * the depth inside the limb. Taking it as flat would put the limb 0.02 Mm too low.
 */
function discLevel(disc: Sample[], shoulder: Sample[], edge: number): (height: number) => number {
  const mu = (height: number): number => Math.sqrt(Math.max(edge - height, FALL / 2));
  const meanMu = (samples: Sample[]): number => mean(samples.map(({ height }) => mu(height)));
  const centre = meanMu(disc);
  const offsets = disc.map(({ height }) => mu(height) - centre);
  const slope = mean(disc.map(({ level }, i) => level * offsets[i])) / mean(offsets.map((x) => x * x));
  const [level, anchor] = [meanLevel(shoulder), meanMu(shoulder)];
  // A steeper slope is a feature on the disc, not limb darkening.
  const darkening = Math.min(Math.max(slope || 0, 0), level / 5);
  return (height) => level + darkening * (mu(height) - anchor);
}

/** From the steps between samples. A flare's slopes may be most of them, so the sky's noise and the disc's texture set a limit. */
function noiseOf(disc: Sample[], sky: Sample[], discAtEdge: number): number {
  const scatter = (samples: Sample[]): number =>
    robustScatter(samples.slice(1).map(({ level }, i) => level - samples[i].level)) / Math.SQRT2;
  return Math.min(scatter(disc), Math.hypot(2 * scatter(sky), MOST_TEXTURE * discAtEdge));
}

/** The place of a sharp step with the same area as the fall: its centroid, whatever the blur and the pixel. */
function refine(profile: Sample[], guess: number, pixel: number): Edge | undefined {
  const [reach, width] = [Math.max(FALL, pixel), Math.max(SHOULDER, 2.5 * pixel)];
  const between = (from: number, to: number): Sample[] =>
    profile.filter(({ height }) => height >= guess + from && height <= guess + to);
  const [disc, beyond] = [between(-DISC, -reach), between(reach, DISC)];
  // Counted in samples, so that a shoulder reaches past a fiducial mark.
  const count = Math.round(width / pixel);
  const scatter = noiseOf(disc, beyond, meanLevel(disc.slice(-count)));
  // The disc has texture, so its level is taken as near to the edge as the noise allows.
  const needed = Math.ceil((scatter / (SHOULDER_ERROR * meanLevel(disc.slice(-count)))) ** 2);
  const [inner, outer] = [disc.slice(-clamp(needed || 0, 2, count)), beyond.slice(0, count)];
  if (inner.length < 2 || outer.length < 2) return undefined;
  const [discAt, sky] = [discLevel(disc, inner, guess), meanLevel(outer)];
  const fall = [
    { height: inner[inner.length - 1].height, level: 1 },
    ...between(-reach, reach).map(({ height, level }) => ({
      height,
      level: (level - sky) / (discAt(height) - sky),
    })),
    { height: outer[0].height, level: 0 },
  ];
  const gaps = fall.slice(1).map(({ height }, i) => height - fall[i].height);
  const height = gaps.reduce(
    (sum, gap, i) => sum + (gap * (fall[i].level + fall[i + 1].level)) / 2,
    fall[0].height,
  );
  const noise = scatter / (discAt(guess) - sky);
  const isClear = discAt(guess) > Math.max(0, sky / 0.6) && noise < 0.3;
  if (!(isClear && Math.abs(height - guess) < 2 * reach)) return undefined;
  // Across a gap in the samples, as between the steps of a scan, the fall may lie anywhere.
  const unseen = gaps.map(
    (gap, i) => (Math.max(0, gap - pixel) * (fall[i].level - fall[i + 1].level)) / Math.sqrt(12),
  );
  return {
    height,
    error: Math.hypot(noise * Math.sqrt(reach * pixel + reach ** 2 / inner.length), ...unseen),
  };
}

/** Whether it stays dark beyond the edge, as it does not beyond a sunspot's rim or a dip in the noise. */
function staysDark(profile: Sample[], edge: number): boolean {
  const levels = (from: number, to: number): number[] =>
    profile.filter(({ height }) => height > edge + from && height < edge + to).map(({ level }) => level);
  const disc = levels(-DISC, -FALL);
  const significant = mean(disc.map((level) => Number(level > 0))) > 0.9;
  // Beyond a plage there is a dimmer disc, and beyond that the sky may fill most of the slit.
  const beyond = Math.max(median(levels(FALL, Infinity)), median(levels(FALL, DISC / 2)));
  return significant && beyond < 0.4 * Math.max(median(disc), median(levels(-FALL - SHOULDER, -FALL)) || 0);
}

/**
 * Finds the limb, as the outermost fall of the line wings to dark sky. Plage and spots on the disc may fall more steeply.
 * @param samples of one exposure or many, in any order
 * @param pixel the length of a pixel along the slit
 * @param faintestDisc a fall of this much is the Sun's, however bright the rest of the disc is
 */
export function findEdge(samples: Sample[], pixel: number, faintestDisc = Infinity): Edge | undefined {
  const profile = evenEnough(samples, pixel);
  // Narrow shoulders tell the limb from a bright patch just inside it, and wide ones find it in noise.
  const widths = new Set([SHOULDER / 2, SHOULDER].map((arcsec) => Math.max(3, Math.round(arcsec / pixel))));
  const guesses = [...widths].flatMap((width) => steepFalls(profile, width, faintestDisc));
  for (const guess of guesses.sort((a, b) => b - a)) {
    const first = refine(profile, guess, pixel);
    const edge = first && refine(profile, first.height, pixel);
    if (edge && staysDark(profile, edge.height)) return edge;
  }
  return undefined;
}

/** A slit across the limb has a sample a pixel already, and binning it would merge rows at random. */
function evenEnough(samples: Sample[], pixel: number): Sample[] {
  const sorted = samples.filter(({ level }) => Number.isFinite(level)).sort((a, b) => a.height - b.height);
  const span = sorted.length > 0 ? sorted[sorted.length - 1].height - sorted[0].height : 0;
  return sorted.length < (1.3 * span) / pixel ? sorted : binned(sorted, pixel);
}
