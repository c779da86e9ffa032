// The observation's change against lag, and a stretch of it, beside replicates from the posterior.
import { CHANGES } from '@spicule/forward-tensor';
import type { Observation } from '@spicule/instrument';
import { pixelsByLine } from '@spicule/model';
import { groupBy, range, type Vector } from '@spicule/numerics';
import { changeCount } from '../problem/change';
import type { ChangePlan } from '../problem/change-plan';
import { clockOf, scheduleOf } from '../problem/clock';
import type { Problem } from '../problem/problem';
import { simulateObservation } from '../problem/synthetic';
import type { ChangeCheck } from '../run-result';
import type { BatchSimulator } from '../simulation/simulator';
import type { Task } from '../simulation/task';
import { band } from './predictive';

/** What the figure of time against wavelength can show. */
const SHOWN = { profiles: 100, halfWidthA: 0.6 };

/** @param summaries the observation's, and then the replicates' */
function curvesOf(summaries: Vector[], plan: ChangePlan, heightsMm: number[]): ChangeCheck['curves'] {
  const lags = plan.lagsS.length;
  const first = summaries[0].length - changeCount(plan);
  return plan.groups.flatMap((group, g) =>
    CHANGES.map((feature, f) => {
      const at = range(lags).map((lag) => first + (g * lags + lag) * CHANGES.length + f);
      const rootMeanSquares = summaries.map((row) => at.map((j) => Math.exp(row[j] / 2)));
      return { feature, heightsMm: group.map((h) => heightsMm[h]), ...band(rootMeanSquares, 0, lags) };
    }),
  );
}

/** From the middle height, where single spicules stand out, and from the place that was seen most often. */
function stretchOf(
  observation: Observation,
  replicate: Observation,
  { groups }: ChangePlan,
): ChangeCheck['stretch'] {
  const [h] = groups[groups.length >> 1];
  const clock = clockOf(observation);
  const placeOf = scheduleOf(clock).placeOf[h];
  const profiles = [...groupBy(range(placeOf.length), (profile) => placeOf[profile]).values()]
    .reduce((most, members) => (members.length > most.length ? members : most))
    .slice(0, SHOWN.profiles);
  const [{ line, pixels }] = pixelsByLine(observation.wavelengthsA);
  const offsetOf = (pixel: number): number => observation.wavelengthsA[pixel] - line.restA;
  const shown = pixels.filter((pixel) => Math.abs(offsetOf(pixel)) < SHOWN.halfWidthA);
  const intensities = ({ series }: Observation): number[][] =>
    profiles.map((profile) => shown.map((pixel) => Math.round(series[h].profiles[profile][pixel])));
  return {
    heightMm: observation.series[h].heightMm,
    timesS: profiles.map((profile) => clock[h].timesS[profile]),
    offsetsA: shown.map(offsetOf),
    observed: intensities(observation),
    replicate: intensities(replicate),
  };
}

/** Undefined unless the run has summaries of change. */
export async function changeCheck(
  { observation, experiment, summaries }: Problem,
  observed: Vector,
  { parameters, keys }: Task,
  simulate: BatchSimulator['simulate'],
): Promise<ChangeCheck | undefined> {
  const plan = summaries.method === 'guided' ? summaries.change : undefined;
  if (!plan) return undefined;
  const replicates = await simulate({ output: 'summaries', parameters, keys });
  const replicate = await simulateObservation(experiment, parameters[0], keys[0]);
  return {
    lagsS: plan.lagsS,
    curves: curvesOf([observed, ...replicates], plan, experiment.heightsMm),
    stretch: stretchOf(observation, replicate, plan),
  };
}
