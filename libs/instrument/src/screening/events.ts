// Prominences, macrospicules and jets are brighter than one spicule, over a greater length, and lie above what the
// forest gives at that height.
import { groupBy, mean, median, quantiles, range, robustScatter, spreadEvenly } from '@spicule/numerics';
import type { Exposure } from '../exposure';
import { byHeight, type Emission, heightOfStep, PIECE_ARCSEC, stepOf, usualEmission } from './emission';
import { spoiltEpisodes, type Verdict } from './episodes';

/** In erg s⁻¹ cm⁻² sr⁻¹. A thick spicule of the usual width gives about 10⁴, and a prominence 5×10⁴ or more. */
const LEAST_EXCESS = 2e4;
/** Times the light of the forest's own bright spicules, taken as this quantile of the exposures' peaks. */
const OVER_SPICULE = { factor: 1.5, quantile: 0.95 };
/** Times the noise of one piece of the slit, which decides in very short exposures. */
const OVER_NOISE = 4;
/** A forest's mean light only falls with height. A rise by this share of the least excess is the foot of something else. */
const RISE_SHARE = 0.5;
const LEAST_LENGTH_ARCSEC = 4;
const FEWEST_CALM = 5;
/** Of the exposures. What is bright in more of them may be the forest's own. */
const RARE_SHARE = 0.4;
/**
 * Once a forest has lost half its light, has met such a foot or is above `topArcsec`, it fades by at least a factor e in `scaleArcsec`.
 * The real limb does so in 4.5″ (Peat 2023), and the model's forests in less.
 */
const FADING = { topArcsec: 20, scaleArcsec: 6 };
/** An event's ends in time are followed down to this share of the threshold. */
const SUSPECT_SHARE = 0.6;

function leastExcess(emissions: Emission[]): number {
  const bends = spreadEvenly(emissions, 20).flatMap(({ intensities: light }) =>
    range(Math.max(0, light.length - 2)).map((i) => light[i] - 2 * light[i + 1] + light[i + 2]),
  );
  return Math.max(LEAST_EXCESS, (OVER_NOISE * robustScatter(bends)) / Math.sqrt(6) || 0);
}

/** The most that a forest can give at each step in height: the usual light, unless that rises or levels off. */
function forestEnvelope(usual: number[], least: number): number[] {
  const foot = usual.find(Number.isFinite) ?? 0;
  let [most, isFading] = [Infinity, false];
  return usual.map((level, step) => {
    isFading ||=
      most < foot / 2 || level - most > RISE_SHARE * least || heightOfStep(step) > FADING.topArcsec;
    if (isFading) most *= Math.exp(-PIECE_ARCSEC / FADING.scaleArcsec);
    // Of three steps, so that one dim step does not lower all above it.
    const near = [usual[step - 1], level, usual[step + 1]].filter(Number.isFinite);
    if (near.length > 0) most = Math.min(most, Math.max(0, ...near));
    return most;
  });
}

/** The greatest excess over some level at each height that lasts for a length along the slit. */
function lastingExcess(
  { exposure, heightsArcsec, intensities }: Emission,
  levels: number[],
  arcsec: number,
): number {
  const pieces = Math.max(2, Math.round(arcsec / Math.max(PIECE_ARCSEC, exposure.raster.stepArcsec)));
  const excess = Array.from(
    intensities,
    (value, piece) => value - levels[stepOf(heightsArcsec[piece])],
  ).filter(Number.isFinite);
  let most = 0;
  for (let first = 0; first + pieces <= excess.length; first++) {
    if (excess[first + (pieces >> 1)] > most)
      most = Math.max(most, median(excess.slice(first, first + pieces)));
  }
  return most;
}

/** How much an exposure differs from the one before, piece by piece. */
function change(now: Emission, before: Emission): Emission {
  const earlier = usualEmission([before]);
  const intensities = now.intensities.map((value, piece) =>
    Math.abs(value - earlier[stepOf(now.heightsArcsec[piece])]),
  );
  return { ...now, intensities };
}

/**
 * The light of the forest's own bright spicules. They stand out where it is thin: above the usual light of the calm
 * exposures, and in the changes as they come and go, apart from those that begin or end an event.
 */
function spiculeLight(emissions: Emission[], bright: Set<Emission>): number {
  const others = emissions.filter((emission) => !bright.has(emission));
  const calm = others.length >= FEWEST_CALM ? others : emissions;
  const usual = usualEmission(calm);
  const foot = usual.find(Number.isFinite) ?? 0;
  const whereThin = usual.map((level) => (level < foot / 2 ? level : NaN));
  // A rare event changes as it evolves, which says nothing of the forest.
  const isForest = (emission: Emission): boolean =>
    !bright.has(emission) || bright.size > RARE_SHARE * emissions.length;
  const changes = emissions
    .slice(1)
    .flatMap((now, i) =>
      isForest(now) && bright.has(now) === bright.has(emissions[i]) ? change(now, emissions[i]) : [],
    );
  const highPeak = (some: Emission[], levels: number[]): number => {
    const peaks = some.map((emission) => lastingExcess(emission, levels, 2 * PIECE_ARCSEC));
    return quantiles(peaks, [OVER_SPICULE.quantile])[0] || 0;
  };
  return Math.max(
    highPeak(calm, whereThin),
    highPeak(
      changes,
      whereThin.map((level) => 0 * level),
    ),
  );
}

function eventsOfObservation(emissions: Emission[]): Emission[] {
  const least = leastExcess(emissions);
  const envelope = forestEnvelope(usualEmission(emissions), least);
  const excesses = emissions.map((emission) => lastingExcess(emission, envelope, LEAST_LENGTH_ARCSEC));
  const above = (limit: number): Emission[] =>
    spoiltEpisodes(
      emissions,
      excesses.map((excess): Verdict =>
        excess > limit ? 'spoilt' : excess > SUSPECT_SHARE * limit ? 'suspect' : 'clear',
      ),
    );
  const bright = new Set(above(least));
  if (bright.size === 0) return [];
  return above(Math.max(least, OVER_SPICULE.factor * spiculeLight(emissions, bright)));
}

/** The exposures in which something other than spicules shines. @param emissions in time order */
export function findEvents(emissions: Emission[]): Set<Exposure> {
  const observations = [...groupBy(emissions, ({ exposure }) => exposure.raster.observation).values()];
  return new Set(observations.flatMap(eventsOfObservation).map(({ exposure }) => exposure));
}

/**
 * The height below which a lasting prominence gives no light: the dip in the mean emission beneath it. Undefined if
 * there is none, for it may then reach down among the spicules.
 */
export function prominenceFootArcsec(emissions: Emission[]): number | undefined {
  const levels = byHeight(emissions).map((values) => mean(values));
  const least = leastExcess(emissions);
  let dip = levels.findIndex(Number.isFinite);
  for (const step of range(levels.length)) {
    if (levels[step] < levels[dip]) dip = step;
    if (levels[step] - levels[dip] > RISE_SHARE * least) return heightOfStep(dip) - PIECE_ARCSEC;
  }
  return undefined;
}
