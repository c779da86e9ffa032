// Which profiles are compared to measure change: pairs at one place, at several lags.
import { BINS } from '@spicule/forward-tensor';
import { nearestLine } from '@spicule/model';
import { groupBy, median, range, spreadEvenly } from '@spicule/numerics';
import { type Clock, scheduleOf } from './clock';

/** Two profiles of one height, the earlier first. */
type Pair = [number, number];

export interface ChangePlan {
  /** The median of each lag's pairs. */
  lagsS: number[];
  /** [height][lag][stretch of time]: its pairs, one after another. */
  pairs: number[][][][];
  /** The pixels of both lines in each range of λ − λ₀, and the middle of that range. */
  bins: number[][];
  offsetsA: number[];
  /** Neighbouring heights whose changes are averaged. */
  groups: number[][];
}

/** About the width of one spicule's line. Beyond the last bin, at 0.6 Å, there is mostly noise. */
const BIN_A = 0.075;
/** In cadences. The long ones serve a fast cadence. */
const LAG_STEPS = [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377];
const LAGS = { least: 3, most: 7, longestS: 400 };
/** A pair may miss its lag by this share of it, or by half a cadence. */
const LAG_SLACK = 0.15;
const LEAST_PAIRS = 8;
/** The orbit takes 97 minutes, so over one of these its drift is nearly steady. Its mean change costs one of its pairs. */
const STRETCH = { leastS: 900, leastPairs: 16 };
const MOST_GROUPS = 3;

/** Each profile with the later one at its place that is nearest to the lag. */
function pairsAt(lagS: number, cadenceS: number, timesS: number[], places: number[][]): Pair[] {
  const slackS = Math.max(cadenceS / 2, LAG_SLACK * lagS);
  const pairs: Pair[] = [];
  for (const members of places) {
    let later = 0;
    members.forEach((first, i) => {
      const missS = (k: number): number => Math.abs(timesS[members[k]] - timesS[first] - lagS);
      later = Math.max(later, i + 1);
      while (missS(later + 1) <= missS(later)) later++;
      if (missS(later) < slackS) pairs.push([first, members[later]]);
    });
  }
  return pairs.sort(([a], [b]) => a - b);
}

function inStretches(pairs: Pair[], timesS: number[]): number[][] {
  const stretches: Pair[][] = [];
  pairs.forEach((pair, i) => {
    const last = stretches.at(-1);
    const isFull =
      last && last.length >= STRETCH.leastPairs && timesS[pair[0]] - timesS[last[0][0]] >= STRETCH.leastS;
    if (!last || (isFull && pairs.length - i >= STRETCH.leastPairs)) stretches.push([pair]);
    else last.push(pair);
  });
  return stretches.map((stretch) => stretch.flat());
}

function binsOf(wavelengthsA: number[]): Pick<ChangePlan, 'bins' | 'offsetsA'> {
  const offsetsA = wavelengthsA.map((wavelengthA) => wavelengthA - nearestLine(wavelengthA).restA);
  const steps = range(BINS, -BINS / 2);
  return {
    bins: steps.map((step) =>
      range(offsetsA.length).filter((pixel) => Math.floor(offsetsA[pixel] / BIN_A) === step),
    ),
    offsetsA: steps.map((step) => (step + 0.5) * BIN_A),
  };
}

/**
 * Undefined if too few profiles share a place, as in a single scan.
 * @param bands neighbouring heights that stay together
 */
export function changePlan(clock: Clock, wavelengthsA: number[], bands: number[][]): ChangePlan | undefined {
  const places = scheduleOf(clock).placeOf.map((placeOf) => [
    ...groupBy(range(placeOf.length), (profile) => placeOf[profile]).values(),
  ]);
  const gapsS = places.flatMap((ofHeight, h) =>
    ofHeight.flatMap((members) =>
      members.slice(1).map((profile, i) => clock[h].timesS[profile] - clock[h].timesS[members[i]]),
    ),
  );
  if (gapsS.length === 0) return undefined;
  const cadenceS = median(gapsS);
  const steps = LAG_STEPS.filter((step, i) => i < LAGS.least || step * cadenceS <= LAGS.longestS);
  const candidates = steps
    .map((step) => clock.map(({ timesS }, h) => pairsAt(step * cadenceS, cadenceS, timesS, places[h])))
    .filter((byHeight) => median(byHeight.map(({ length }) => length)) >= LEAST_PAIRS);
  const lags = spreadEvenly(candidates, LAGS.most);
  const hasPairs = (h: number): boolean => lags.every((byHeight) => byHeight[h].length >= LEAST_PAIRS / 2);
  const usable = bands.map((band) => band.filter(hasPairs)).filter(({ length }) => length > 0);
  if (lags.length === 0 || usable.length === 0) return undefined;
  const groupOf = (band: number[]): number =>
    Math.floor(((usable.indexOf(band) + 0.5) * MOST_GROUPS) / usable.length);
  return {
    lagsS: lags.map((byHeight) =>
      median(
        byHeight.flatMap((pairs, h) =>
          pairs.map(([first, second]) => clock[h].timesS[second] - clock[h].timesS[first]),
        ),
      ),
    ),
    pairs: clock.map(({ timesS }, h) => lags.map((byHeight) => inStretches(byHeight[h], timesS))),
    ...binsOf(wavelengthsA),
    groups: [...groupBy(usable, groupOf).values()].map((group) => group.flat()),
  };
}

/**
 * About `most` profiles at each height, in bursts that are spread over the observation and each hold every lag.
 * @returns those profiles, and the plan for them alone
 */
export function inBursts(
  plan: ChangePlan,
  counts: number[],
  most: number,
): { kept: number[][]; plan: ChangePlan } {
  const bursts = Math.ceil(most / (1 + plan.lagsS.length));
  const byHeight = plan.pairs.map((lags, h) => {
    const lists = lags.map((stretches) =>
      stretches.flatMap((stretch) => range(stretch.length / 2).map((i) => stretch.slice(2 * i, 2 * i + 2))),
    );
    const starts = range(bursts).map((burst) => Math.floor((burst * counts[h]) / bursts));
    // A variance needs two pairs, wherever they lie.
    const chosen = lists.map((pairs) => [
      ...starts.flatMap((start) => pairs.find(([first]) => first >= start) ?? []),
      ...pairs.slice(0, 2).flat(),
    ]);
    const kept = [...new Set([...starts, ...chosen.flat()])].sort((a, b) => a - b);
    const places = new Map(kept.map((profile, place) => [profile, place]));
    const pairs = lists.map((all) => [
      all
        .filter((pair) => pair.every((profile) => places.has(profile)))
        .flat()
        .map((profile) => places.get(profile) as number),
    ]);
    return { kept, pairs };
  });
  return {
    kept: byHeight.map(({ kept }) => kept),
    plan: { ...plan, pairs: byHeight.map(({ pairs }) => pairs) },
  };
}
