// A finished run, as a comparison sees it.
import { derivedQuantities, type Model, paperEquivalent, type Parameters } from '@spicule/model';
import { seedKey } from '@spicule/numerics';
import { parameterSpace } from '../problem/space';
import { particleAt, type RunResult } from '../run-result';

export interface FittedModel extends Pick<RunResult, 'posterior' | 'summary'> {
  model: Model;
  /** The coordinates that were fitted. */
  free: string[];
  particles: Parameters[];
  /** For each particle, the quantities that mean the same under every model. */
  shared: { parameters: Parameters; derived: Parameters }[];
  priorDraws: Parameters[];
}

const PRIOR_DRAWS = 4000;

export function fittedModel(model: Model, { posterior, summary, diagnostics }: RunResult): FittedModel {
  const lowestMm = diagnostics.check.tests[0].heightMm;
  const { free, prior, parametersAt } = parameterSpace(model, diagnostics.priors, lowestMm);
  const particles = posterior.weights.map((_, i) => particleAt(posterior, i));
  const shared = particles.map((particle) => ({
    parameters: paperEquivalent(model, particle),
    derived: derivedQuantities(model, particle),
  }));
  const priorDraws = prior.sample(PRIOR_DRAWS, seedKey(1)).map(parametersAt);
  return { model, posterior, summary, free, particles, shared, priorDraws };
}
