import { EXAMPLE, tabulateSource } from '@spicule/model';
import { Random, seedKey } from '@spicule/numerics';
import { IRIS_NOISE, paperExperiment, simulateObservation } from '../problem/synthetic';

/** Roughly FAL-C's J̄, without the time that the quadrature takes. */
export const source = tabulateSource((points) =>
  Float32Array.from({ length: points.length / 4 }, (_, i) => 4e4 + 1e5 * Math.exp(-points[4 * i + 1] / 60)),
);

export function experimentOf(changes = {}, profiles = 250) {
  return {
    ...paperExperiment(source, { heightsMm: [3.3, 4.73, 6.17, 7.67, 9.11], profiles, noise: IRIS_NOISE }),
    ...changes,
  };
}

export function observe({ parameters = {}, profiles = 250, seed = 1, ...changes } = {}) {
  return simulateObservation(
    experimentOf(changes, profiles),
    { ...EXAMPLE.parameters, ...parameters },
    seedKey(seed),
  );
}

/** The observation with each profile replaced by `change(profile, random)`. */
export function mapProfiles(observation, change) {
  const random = new Random(seedKey(2));
  return {
    ...observation,
    series: observation.series.map((height) => ({
      ...height,
      profiles: height.profiles.map((profile) => change(profile, random)),
    })),
  };
}
