/**
 * No model is the Sun, and a learnt likelihood has errors of its own. Together they have made the fit with the right
 * answers lose by up to 16 in ln evidence. So a run's own mixtures count only one part in so many of a difference.
 */
const EVIDENCE_TEMPERING = 10;

/** The weight of a fit whose ln evidence is `logOdds` above that of the other. */
export const shareByEvidence = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds / EVIDENCE_TEMPERING));
