// Models by their evidence.
import { type Parameters, workingCoordinates } from '@spicule/model';
import { covariance, multiply, normaliseLogWeights, principalAxes, sum, whitening } from '@spicule/numerics';
import type { RankedModel } from './comparison-result';
import type { FittedModel } from './fitted-model';

/** The most probable first. */
export type Ranking = Omit<RankedModel, 'estimates'>[];

/** The priors' widths are changed by this factor to see how much the ranking depends on them. */
const PRIOR_FACTOR = 2;

/** Each direction in which the posterior is far narrower than the prior counts as one, and one that is as wide as none. */
export function effectiveParameters(prior: number[][], posterior: number[][], weights: number[]): number {
  const unit = whitening(covariance(prior));
  const shares = principalAxes(
    covariance(
      posterior.map((row) => multiply(unit, row)),
      weights,
    ),
  );
  return sum(shares.map(({ variance }) => Math.max(0, 1 - variance)));
}

function effectiveParametersOf({ model, free, particles, priorDraws, posterior }: FittedModel): number {
  const working = (parameters: Parameters): number[] => {
    const coordinates = workingCoordinates(model, parameters);
    return free.map((name) => coordinates[name]);
  };
  return effectiveParameters(priorDraws.map(working), particles.map(working), posterior.weights);
}

/** It has as many populations as `simpler`, and frees all of its parameters and more. */
function contains({ model, free }: FittedModel, simpler: FittedModel): boolean {
  return (
    model.populations.length === simpler.model.populations.length &&
    free.length > simpler.free.length &&
    simpler.free.every((name) => free.includes(name))
  );
}

/**
 * In two cases a model keeps the share that it had before the data, and the evidence deals out only the rest.
 * If even the best model is wrong, the evidence says which is least wrong, and not whose answers are. And a model that
 * contains the best one pays for all its parts that are not needed, though another part may be there, unseen.
 */
function weightsOf(models: FittedModel[], probabilities: Float64Array, fits: boolean[]): number[] {
  const kept = models.map((model, i) => Number(!fits[0] || (fits[i] && contains(model, models[0]))));
  const rest = 1 - sum(kept) / models.length;
  return kept.map((keeps, i) => keeps / models.length + rest * probabilities[i]);
}

/** @param models by falling evidence */
export function rankModels(models: FittedModel[]): Ranking {
  const logEvidences = models.map(logEvidenceOf);
  const counts = models.map(effectiveParametersOf);
  const [narrow, usual, wide] = [1 / PRIOR_FACTOR, 1, PRIOR_FACTOR].map((factor) =>
    normaliseLogWeights(logEvidences.map((logEvidence, i) => logEvidence - counts[i] * Math.log(factor))),
  );
  const fits = models.map(({ summary }) => summary.warnings.every(({ code }) => code !== 'model-mismatch'));
  const weights = weightsOf(models, usual, fits);
  return models.map(({ model, summary }, i) => ({
    name: model.name,
    log_evidence: logEvidences[i],
    log_evidence_sd: summary.log_evidence_sd ?? 0,
    probability: usual[i],
    weight: weights[i],
    fits: fits[i],
    effective_parameters: counts[i],
    probability_narrow_priors: narrow[i],
    probability_wide_priors: wide[i],
  }));
}

export function logEvidenceOf({ model, summary }: FittedModel): number {
  if (summary.log_evidence === undefined)
    throw new Error(`The run of the model ${model.name} has no evidence.`);
  return summary.log_evidence;
}
