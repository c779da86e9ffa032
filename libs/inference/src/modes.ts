// What the guided method adds to a run's summary.
import { sum } from '@spicule/numerics';
import { estimates } from './results';
import type { Posterior, Summary } from './run-result';
import type { Sampling } from './samplers';

export function evidenceAndModes(
  { logEvidence, logEvidenceSd, modes = [] }: Sampling,
  posterior: Posterior,
): Pick<Summary, 'log_evidence' | 'log_evidence_sd' | 'modes'> {
  const described = modes.map((members) => {
    const ofMode = (values: number[]): number[] => members.map((i) => values[i]);
    const weights = ofMode(posterior.weights);
    const [parameters, derived] = [posterior.parameters, posterior.derived].map((columns) =>
      estimates(
        Object.fromEntries(Object.entries(columns).map(([name, all]) => [name, ofMode(all)])),
        weights,
      ),
    );
    return { share: sum(weights), parameters, derived };
  });
  return {
    ...(Number.isFinite(logEvidence) && { log_evidence: logEvidence, log_evidence_sd: logEvidenceSd }),
    ...(modes.length > 1 && { modes: described }),
  };
}
