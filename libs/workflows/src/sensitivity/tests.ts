// A referee's tests of one run.
import { LEAST_PROFILES, particleAt } from '@spicule/inference';
import type { Circumstances, HeightSeries, Observation } from '@spicule/instrument';
import { type PriorChoices, scaledPriors, workingCoordinates } from '@spicule/model';
import { extent, mean, median, range } from '@spicule/numerics';
import type { Run } from '@spicule/runs';

/** Twice as wide would reach forests that take a hundred times as long to simulate. */
const PRIOR_FACTOR = 1.5;

export interface Test {
  /** Of its folder. */
  name: string;
  words: string;
  /** It has one of these two. */
  priors?: PriorChoices;
  spectra?: Observation;
}

function centreOf({ posterior, record }: Run): Record<string, number> {
  const particles = posterior.weights.map((_, i) =>
    workingCoordinates(record.model, particleAt(posterior, i)),
  );
  return Object.fromEntries(
    Object.keys(particles[0]).map((name) => [
      name,
      mean(
        particles.map((particle) => particle[name]),
        posterior.weights,
      ),
    ]),
  );
}

/** Profiles without times are in time order, so their shares of the series stand for them. */
const timesOf = ({ timesS, profiles }: HeightSeries): number[] =>
  timesS ?? profiles.map((_, i) => (i + 0.5) / profiles.length);

function during(whole: Circumstances, firstS: number, [fromS, toS]: [number, number]): Circumstances {
  const at = (timeS: number): string =>
    new Date(Date.parse(whole.start) + 1000 * (timeS - firstS)).toISOString();
  return { ...whole, start: at(fromS), end: at(toS + whole.exposureS) };
}

function halfOf(observation: Observation, isFirst: boolean): Observation {
  const all = observation.series.flatMap(timesOf);
  const middle = median(all);
  const isKept = (time: number): boolean => time < middle === isFirst;
  const series = observation.series.map((ofHeight) => {
    const times = timesOf(ofHeight);
    const kept = <T>(values: T[]): T[] => values.filter((_, i) => isKept(times[i]));
    const { profiles, timesS, positionsArcsec } = ofHeight;
    return {
      ...ofHeight,
      profiles: kept(profiles),
      timesS: timesS && kept(timesS),
      positionsArcsec: positionsArcsec && kept(positionsArcsec),
    };
  });
  const { circumstances } = observation;
  const isDated = circumstances && series.every(({ timesS }) => timesS?.length);
  return {
    ...observation,
    series,
    circumstances: isDated
      ? during(circumstances, extent(all)[0], extent(all.filter(isKept)))
      : circumstances,
  };
}

/** The rows beside it go too. */
function withoutHeight(observation: Observation, goneMm: number): Observation {
  const { series, instrument } = observation;
  const kept = range(series.length).filter((h) => (series[h].besideMm ?? series[h].heightMm) !== goneMm);
  const light = instrument?.scatteredLight;
  return {
    ...observation,
    series: kept.map((h) => series[h]),
    ...(light && {
      instrument: { ...instrument, scatteredLight: { ...light, nominal: kept.map((h) => light.nominal[h]) } },
    }),
  };
}

/** Those that leave enough to fit, and the others. */
export function testsOf(run: Run): { tests: Test[]; impossible: Test[] } {
  const { observation, record, diagnostics } = run;
  const [lowestMm, highestMm] = extent(
    observation.series.map(({ heightMm, besideMm }) => besideMm ?? heightMm),
  );
  const all: Test[] = [
    {
      name: 'wider',
      words: `Priors ${PRIOR_FACTOR} times as wide`,
      priors: scaledPriors(record.model, diagnostics.priors, PRIOR_FACTOR),
    },
    {
      name: 'narrower',
      words: `Priors ${PRIOR_FACTOR} times as narrow`,
      priors: scaledPriors(record.model, diagnostics.priors, 1 / PRIOR_FACTOR, centreOf(run)),
    },
    { name: 'first-half', words: 'First half of the time', spectra: halfOf(observation, true) },
    { name: 'second-half', words: 'Second half of the time', spectra: halfOf(observation, false) },
    {
      name: 'no-lowest',
      words: `Without the height ${lowestMm.toFixed(1)} Mm`,
      spectra: withoutHeight(observation, lowestMm),
    },
    {
      name: 'no-highest',
      words: `Without the height ${highestMm.toFixed(1)} Mm`,
      spectra: withoutHeight(observation, highestMm),
    },
  ];
  const isPossible = ({ spectra: { series } = observation }: Test): boolean =>
    series.length > 0 && series.every(({ profiles }) => profiles.length >= LEAST_PROFILES);
  return { tests: all.filter(isPossible), impossible: all.filter((test) => !isPossible(test)) };
}
