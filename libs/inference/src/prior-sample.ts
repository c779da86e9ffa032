import { type Model, paperEquivalent, type PriorChoices } from '@spicule/model';
import { seedKey } from '@spicule/numerics';
import { parameterSpace } from './problem/space';
import { byColumn, posteriorTable } from './results';
import { particleAt, type Posterior } from './run-result';

const PRIOR_DRAWS = 2000;

/** Equally weighted draws from the prior that a fit had, with their derived quantities. */
export function priorSample(model: Model, priors: PriorChoices, lowestMm: number): Posterior {
  const { prior, parametersAt } = parameterSpace(model, priors, lowestMm);
  const draws = prior.sample(PRIOR_DRAWS, seedKey(1)).map(parametersAt);
  return posteriorTable(model, draws, new Float64Array(PRIOR_DRAWS).fill(1 / PRIOR_DRAWS));
}

/** In the quantities that mean the same under every model. */
export function inSharedTerms(model: Model, sample: Posterior): Posterior {
  const rows = sample.weights.map((_, i) => paperEquivalent(model, particleAt(sample, i)));
  return { ...sample, parameters: byColumn(Object.keys(rows[0]), rows) };
}
