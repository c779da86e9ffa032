// From November to February the Earth hides the Sun from IRIS for a part of each orbit, and its atmosphere dims
// the exposures before and after. No keyword marks them.
import { clamp, median, range, robustScatter, sum } from '@spicule/numerics';
import { FAINTEST_DISC } from '../constants';
import { intensityPerDn } from '../detector/calibration';
import { spoiltEpisodes, type Verdict } from './episodes';
import { type Reading, STEPS } from './readings';

/** The shares of the usual light below which an exposure is always eclipsed, and above which it never is. */
interface Limits {
  always: number;
  never: number;
}

/** The wings on the disc are steady, and spicules are not. */
const DISC: Limits = { always: 0.4, never: 0.87 };
const SPICULES: Limits = { always: -Infinity, never: 0.15 };
const MOST_ROUNDS = 6;
/** In robust standard deviations of the exposures' brightness: to find an eclipse, and to follow its ends. */
const SIGNIFICANCE = { start: 5, follow: 2.5 };
/** Less dimming than this does not matter. */
const NEGLIGIBLE = 0.03;
const FEWEST_EXPOSURES = 3;
/** More than an error of the dark level. */
const LIT_DN = 1.5;
/** The disc's last steps change with the pointing. */
const LIMB_STEPS = 2;

/** At each height, the median of the exposures that reach it. */
function usual(levels: Float32Array[]): number[] {
  return range(STEPS).map((step) => {
    const values = levels.map((level) => level[step]).filter(Number.isFinite);
    return values.length < FEWEST_EXPOSURES ? NaN : median(values);
  });
}

/** Each exposure's wings on the disc over the usual ones, or NaN if it shows no disc. */
function discShares(readings: Reading[]): number[] {
  const lit = readings.filter(({ core, exposure }) =>
    core.some((level) => level > LIT_DN * intensityPerDn(exposure)),
  );
  const wings = usual(lit.map((reading) => reading.wings));
  const seen = range(STEPS).filter((step) => Number.isFinite(wings[step]));
  const sky = seen.findIndex((step) => wings[step] < Math.max(FAINTEST_DISC, 0.4 * wings[seen[0]]));
  const disc = sky < 0 ? seen : seen.slice(0, Math.max(0, sky - LIMB_STEPS));
  return readings.map((reading) =>
    median(disc.map((step) => reading.wings[step] / wings[step]).filter(Number.isFinite)),
  );
}

/** Each exposure's emission line over the usual one, or NaN where there usually is none. */
function lineShares(readings: Reading[]): number[] {
  const lines = readings.map(({ core, wings }) => core.map((level, step) => level - wings[step]));
  const line = usual(lines);
  return readings.map(({ exposure }, i) => {
    const steps = range(STEPS).filter(
      (step) => line[step] > 2 * LIT_DN * intensityPerDn(exposure) && Number.isFinite(lines[i][step]),
    );
    return sum(steps.map((step) => lines[i][step])) / sum(steps.map((step) => line[step]));
  });
}

/** @param usualOnes the exposures that show what the shares are without an eclipse */
function verdictsOf(shares: number[], usualOnes: number[], limits: Limits): (Verdict | undefined)[] {
  const logs = usualOnes.map((i) => Math.log(shares[i])).filter(Number.isFinite);
  const level = median(logs);
  const scatter = robustScatter(logs.map((log) => log - level)) || 0;
  // From one exposure to the next, which a slow dimming does not inflate.
  const flicker = robustScatter(logs.slice(1).map((log, i) => log - logs[i])) / Math.SQRT2 || 0;
  const spoilt = clamp(Math.exp(-SIGNIFICANCE.start * scatter), limits.always, limits.never);
  const suspect = Math.min(1 - NEGLIGIBLE, Math.exp(-SIGNIFICANCE.follow * flicker));
  return shares.map((measured) => {
    const share = measured / Math.exp(level);
    if (Number.isNaN(share)) return undefined;
    return share < spoilt ? 'spoilt' : share < suspect ? 'suspect' : 'clear';
  });
}

/**
 * Those that are far dimmer than others at the same heights, and their neighbours in time that are dim too.
 * Nothing is ever too bright, so a jet or a flare is no eclipse of the rest.
 * @param readings of one observation, in time order
 */
export function inEclipse(readings: Reading[]): Reading[] {
  const [disc, line] = [discShares(readings), lineShares(readings)];
  const all = range(readings.length);
  const eclipsed = new Set<number>();
  // A long eclipse lowers the usual level itself, so that is taken again from what is left.
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const usualOnes = all.filter((i) => !eclipsed.has(i) && !(disc[i] < DISC.always));
    const [byDisc, byLine] = [verdictsOf(disc, usualOnes, DISC), verdictsOf(line, usualOnes, SPICULES)];
    const verdicts = all.map((i) => (eclipsed.has(i) ? 'spoilt' : (byDisc[i] ?? byLine[i])));
    const before = eclipsed.size;
    for (const i of spoiltEpisodes(all, verdicts)) eclipsed.add(i);
    if (eclipsed.size === before) break;
  }
  return readings.filter((_, i) => eclipsed.has(i));
}
