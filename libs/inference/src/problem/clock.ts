// When and where each profile was taken, and so which moment of which forest it shows.
import type { Observation } from '@spicule/instrument';
import { InputError, setting } from '@spicule/messages';
import { median, range, roundTo } from '@spicule/numerics';
import { PLACE_ARCSEC } from './neighbours';

/** One entry for each height, in time order. */
export type Clock = { timesS: number[]; positionsArcsec?: number[] }[];

/** One moment at one place along the limb. All heights see the same forest then. */
interface Moment {
  timeS: number;
  arcsec: number;
  place: number;
}

/** The moments in the order in which they are simulated. */
export interface Schedule {
  /** From the moment before to each. It is infinite where another stretch of the limb begins. */
  gapsS: number[];
  /** [height][profile] */
  momentOf: number[][];
  /** [height][profile]: equal for profiles that lie within half the slit's width of each other. */
  placeOf: number[][];
}

/**
 * Places within this distance are simulated as one forest, and others as unrelated. In truth their likeness fades
 * over a few radii; a strip of this width has about as many independent profiles.
 */
const STRIP_ARCSEC = 1.5;

export function clockOf({ series }: Observation): Clock {
  return series.map(({ heightMm, timesS, positionsArcsec }) => {
    const frozen = `leave out ${setting('evolve')} and the priors of lifetime and period`;
    if (!timesS)
      throw new InputError(
        'The spectra have no times, so the forest cannot evolve.',
        `Give the table a column time_s, or ${frozen}.`,
      );
    if (!positionsArcsec && new Set(timesS).size < timesS.length)
      throw new InputError(
        `Some profiles at ${heightMm.toFixed(2)} Mm have the same time and no place along the limb, so the forest cannot evolve.`,
        `Give each exposure its own time_s, add a column position_arcsec, or ${frozen}.`,
      );
    return { timesS, ...(positionsArcsec && { positionsArcsec }) };
  });
}

/** A sit-and-stare without gaps, with so many profiles at each height. */
export function evenClock(counts: number[], cadenceS: number): Clock {
  return counts.map((count) => ({ timesS: range(count).map((exposure) => roundTo(exposure * cadenceS, 6)) }));
}

/** The clock of some of the profiles: [height][those that stay] */
export function clockAt(clock: Clock, profiles: number[][]): Clock {
  return clock.map(({ timesS, positionsArcsec }, h) => ({
    timesS: profiles[h].map((profile) => timesS[profile]),
    ...(positionsArcsec && { positionsArcsec: profiles[h].map((profile) => positionsArcsec[profile]) }),
  }));
}

/** [height][profile]. A slit along the limb has several moments at one time. */
function momentsOf(clock: Clock): Moment[][] {
  const byTime = new Map<number, Moment[]>();
  return clock.map(({ timesS, positionsArcsec }) => {
    const positions = positionsArcsec ?? timesS.map(() => 0);
    // A slanted slit meets each height elsewhere along the limb.
    const offsets = timesS.flatMap((timeS, i) => {
      const [known, ...others] = byTime.get(timeS) ?? [];
      return known && others.length === 0 ? [positions[i] - known.arcsec] : [];
    });
    const offsetArcsec = offsets.length > 0 ? median(offsets) : 0;
    const taken = new Set<Moment>();
    return timesS.map((timeS, i) => {
      const [arcsec, atTime] = [positions[i] - offsetArcsec, byTime.get(timeS) ?? []];
      let moment = atTime.find(
        (known) => !taken.has(known) && Math.abs(known.arcsec - arcsec) < STRIP_ARCSEC / 2,
      );
      if (!moment) byTime.set(timeS, [...atTime, (moment = { timeS, arcsec, place: 0 })]);
      taken.add(moment);
      return moment;
    });
  });
}

/** Gives each moment its place, and returns the places' moments in order along the limb. */
function sortIntoPlaces(moments: Moment[]): Moment[][] {
  const places: Moment[][] = [];
  for (const moment of moments.toSorted((a, b) => a.timeS - b.timeS)) {
    // A place follows its latest profile, since the pointing may drift.
    moment.place = places.findIndex((members) => {
      const { timeS, arcsec } = members[members.length - 1];
      return timeS < moment.timeS && Math.abs(arcsec - moment.arcsec) < PLACE_ARCSEC / 2;
    });
    if (moment.place < 0) moment.place = places.push([]) - 1;
    places[moment.place].push(moment);
  }
  return places.sort(([a], [b]) => a.arcsec - b.arcsec);
}

/** @param counts how many of the clock's profiles count, at each height */
export function scheduleOf(clock: Clock, counts = clock.map(({ timesS }) => timesS.length)): Schedule {
  const moments = momentsOf(
    clockAt(
      clock,
      counts.map((count) => range(count)),
    ),
  );
  const strips: Moment[][][] = [];
  for (const place of sortIntoPlaces([...new Set(moments.flat())])) {
    const strip = strips.at(-1);
    if (strip && place[0].arcsec - strip[0][0].arcsec < STRIP_ARCSEC) strip.push(place);
    else strips.push([place]);
  }
  const inTurn = strips.map((strip) => strip.flat().sort((a, b) => a.timeS - b.timeS));
  const order = new Map(inTurn.flat().map((moment, turn) => [moment, turn]));
  return {
    gapsS: inTurn.flatMap((strip) =>
      strip.map(({ timeS }, i) => (i > 0 ? timeS - strip[i - 1].timeS : Infinity)),
    ),
    momentOf: moments.map((ofHeight) => ofHeight.map((moment) => order.get(moment) as number)),
    placeOf: moments.map((ofHeight) => ofHeight.map(({ place }) => place)),
  };
}
