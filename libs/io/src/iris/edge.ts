import { groupBy, mean, median, range, robustScatter } from '../statistics';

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

/** Ascending, with one sample for each pixel's worth of height. */
function binned(samples: Sample[], pixel: number): Sample[] {
  const bins = [...groupBy(samples, ({ height }) => Math.round(height / pixel)).values()];
  return bins
    .map((bin) => ({ height: mean(bin.map((s) => s.height)), level: mean(bin.map((s) => s.level)) }))
    .sort((a, b) => a.height - b.height);
}

/** Where the level falls most from one shoulder to the next, and by more than half. */
function steepestFall(profile: Sample[], pixel: number): number | undefined {
  const width = Math.max(3, Math.round(SHOULDER / pixel));
  const levels = profile.map(({ level }) => level);
  const running = range(levels.length - width + 1).map((i) => median(levels.slice(i, i + width)));
  let [best, greatest] = [-1, 0];
  for (let i = width; i < running.length; i++) {
    const fall = running[i - width] - running[i];
    if (fall > greatest && running[i] < 0.6 * running[i - width]) [best, greatest] = [i, fall];
  }
  return best < 0 ? undefined : (profile[best - 1].height + profile[best].height) / 2;
}

/** The place of a sharp step with the same area as the fall: its centroid, whatever the blur and the pixel. */
function refine(profile: Sample[], guess: number, pixel: number): Edge | undefined {
  const [reach, shoulder] = [Math.max(FALL, pixel), Math.max(SHOULDER, 2.5 * pixel)];
  const between = (from: number, to: number): Sample[] =>
    profile.filter(({ height }) => height >= guess + from && height <= guess + to);
  const sides = [between(-reach - shoulder, -reach), between(reach, reach + shoulder)];
  if (sides.some((side) => side.length < 2)) return undefined;
  const [disc, sky] = sides.map((side) => mean(side.map(({ level }) => level)));
  const fall = [sides[0][sides[0].length - 1], ...between(-reach, reach), sides[1][0]];
  const shares = fall.map(({ level }, i) =>
    i === 0 ? 1 : i === fall.length - 1 ? 0 : (level - sky) / (disc - sky),
  );
  const gaps = fall.slice(1).map(({ height }, i) => height - fall[i].height);
  const height = gaps.reduce((sum, gap, i) => sum + (gap * (shares[i] + shares[i + 1])) / 2, fall[0].height);
  const nearby = between(-8 * shoulder, -reach);
  const scatter = robustScatter(nearby.slice(1).map(({ level }, i) => level - nearby[i].level)) / Math.SQRT2;
  const noise = scatter / (disc - sky);
  if (!(disc > 0 && sky < 0.6 * disc && noise < 0.3 && Math.abs(height - guess) < 2 * reach))
    return undefined;
  const error = noise * Math.sqrt(reach * pixel + reach ** 2 / sides[0].length);
  // Across a gap, such as a fiducial mark, the fall could be anywhere.
  return { height, error: Math.hypot(error, (Math.max(pixel, ...gaps) - pixel) / 4) };
}

/** Whether it stays dark beyond the edge, as it does not beyond a sunspot's rim or a dip in the noise. */
function staysDark(profile: Sample[], edge: number): boolean {
  const levels = (from: number, to: number): number[] =>
    profile.filter(({ height }) => height > edge + from && height < edge + to).map(({ level }) => level);
  const disc = levels(-8, -FALL);
  const significant = mean(disc.map((level) => Number(level > 0))) > 0.9;
  return significant && median(levels(FALL, Infinity)) < 0.4 * median(disc);
}

/**
 * Finds the limb, as the steepest fall of the line wings.
 * @param samples of one exposure or many, in any order
 * @param pixel the length of a pixel along the slit
 */
export function findEdge(samples: Sample[], pixel: number): Edge | undefined {
  const profile = evenEnough(samples, pixel);
  const guess = steepestFall(profile, pixel);
  const first = guess === undefined ? undefined : refine(profile, guess, pixel);
  const edge = first && refine(profile, first.height, pixel);
  return edge && staysDark(profile, edge.height) ? edge : undefined;
}

/** A slit across the limb has a sample a pixel already, and binning it would merge rows at random. */
function evenEnough(samples: Sample[], pixel: number): Sample[] {
  const sorted = samples.filter(({ level }) => Number.isFinite(level)).sort((a, b) => a.height - b.height);
  const span = sorted.length > 0 ? sorted[sorted.length - 1].height - sorted[0].height : 0;
  return sorted.length < (1.3 * span) / pixel ? sorted : binned(sorted, pixel);
}
