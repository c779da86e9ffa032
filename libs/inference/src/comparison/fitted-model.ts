// A finished run, as a comparison sees it.
import type { Model, Parameters } from '@spicule/model';
import { inSharedTerms, priorSample } from '../prior-sample';
import { parameterSpace } from '../problem/space';
import { particleAt, type Posterior, type RunResult } from '../run-result';

export interface FittedModel extends Pick<RunResult, 'posterior' | 'summary'> {
  model: Model;
  /** The coordinates that were fitted. */
  free: string[];
  particles: Parameters[];
  priorDraws: Parameters[];
  /** The posterior and the prior, in the quantities that mean the same under every model. */
  shared: Posterior;
  sharedPrior: Posterior;
}

const rowsOf = (sample: Posterior): Parameters[] => sample.weights.map((_, i) => particleAt(sample, i));

export function fittedModel(model: Model, { posterior, summary, diagnostics }: RunResult): FittedModel {
  const { priors, check } = diagnostics;
  const lowestMm = check.tests[0].heightMm;
  const prior = priorSample(model, priors, lowestMm);
  return {
    ...{ model, posterior, summary, free: parameterSpace(model, priors, lowestMm).free },
    ...{ particles: rowsOf(posterior), priorDraws: rowsOf(prior) },
    ...{ shared: inSharedTerms(model, posterior), sharedPrior: inSharedTerms(model, prior) },
  };
}
