// What a simulation costs, in proportion, before any has run.
import {
  BASE_HEIGHT_MM,
  completePriors,
  type Model,
  type Parameters,
  type Population,
  populationsOf,
  type PriorChoices,
} from '@spicule/model';
import { mean, seedKey, sum } from '@spicule/numerics';
import { parameterSpace } from '../problem/space';

const DRAWS = 200;

/** Grows with the number of spicules that reach the rays. */
function populationCrowding({ density, inclination, length, radius }: Population): number {
  const [lengthMm, radiusMm] = [length.moment(1), radius.moment(1)];
  return density * (lengthMm + 5 * radiusMm) * Math.sqrt(lengthMm * inclination.moment(1) + 2 * radiusMm);
}

export const crowding = (model: Model, parameters: Parameters): number =>
  sum(populationsOf(model, parameters).map(populationCrowding));

function meanCrowding(model: Model, priors: PriorChoices): { value: number; typical: Parameters } {
  // High enough for any offset of the limb, which has no part in the cost.
  const space = parameterSpace(model, completePriors(model, priors), 100 * BASE_HEIGHT_MM);
  const draws = space.prior.sample(DRAWS, seedKey(1)).map(space.parametersAt);
  const values = draws.map((parameters) => crowding(model, parameters));
  const value = mean(values);
  const distances = values.map((other) => Math.abs(other - value));
  return { value, typical: draws[distances.indexOf(Math.min(...distances))] };
}

/** How many times as crowded the priors' forests are as those of the usual priors, and a forest that stands for them. */
export function priorCost(model: Model, priors: PriorChoices): { factor: number; typical: Parameters } {
  const { value, typical } = meanCrowding(model, priors);
  return { factor: value / meanCrowding({ ...model, priors: {} }, {}).value, typical };
}
