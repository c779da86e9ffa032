import type { Observation } from '@spicule/instrument';
import { seedKey } from '@spicule/numerics';
import { parameterSpace } from './problem/space';
import { posteriorTable } from './results';
import type { Diagnostics, Posterior } from './run-result';
import type { RunSettings } from './settings';

const PRIOR_DRAWS = 2000;

/** Equally weighted draws from the prior that a run had, with their derived quantities. */
export function priorSample(run: {
  record: Pick<RunSettings, 'model' | 'seed'>;
  diagnostics: Pick<Diagnostics, 'priors'>;
  observation: Observation;
}): Posterior {
  const { model, seed } = run.record;
  const { prior, parametersAt } = parameterSpace(
    model,
    run.diagnostics.priors,
    run.observation.series[0].heightMm,
  );
  const draws = prior.sample(PRIOR_DRAWS, seedKey(seed)).map(parametersAt);
  return posteriorTable(model, draws, new Float64Array(PRIOR_DRAWS).fill(1 / PRIOR_DRAWS));
}
