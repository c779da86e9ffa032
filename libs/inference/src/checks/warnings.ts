// When not to trust a run, and what to do about it.
import { setting } from '@spicule/messages';
import { CALIBRATION_NAMES, modelWarnings } from '@spicule/model';
import { column, meanRow, standardDeviation } from '@spicule/numerics';
import { fewForests } from '../problem/persistence';
import type { Problem } from '../problem/problem';
import { type PredictiveCheck, warn, type Warning } from '../run-result';
import type { Sampling } from '../samplers';
import { priorWarnings } from './prior-warnings';

/** Between two modes, in the standard deviations of the wider. */
const NOTABLE_DISTANCE = 3;
/** With so many draws, the ends of a 90% interval are known to 0.15 standard deviations. */
export const LEAST_ESS = 200;

const FEATURE_WORDS = {
  intensity: 'integrated intensity',
  width: 'width',
  centroid: 'centroid',
  peaks: 'peak count',
  reversal: 'reversal depth',
  mean_profile: 'mean profile',
};

function mismatchWarning({ fit }: Sampling, check: PredictiveCheck): Warning[] {
  const failed = check.tests.filter((test) => test.failed);
  if (failed.length === 0 && !fit?.isMisfit) return [];
  const named = failed.length > 0 ? failed : check.tests.toSorted((a, b) => b.score - a.score).slice(0, 3);
  const places = Object.entries(FEATURE_WORDS).flatMap(([feature, words]) => {
    const heights = named
      .filter((test) => test.feature === feature)
      .map(({ heightMm }) => heightMm.toFixed(2));
    return heights.length > 0 ? [`${words} at ${heights.join(', ')} Mm`] : [];
  });
  const widened =
    fit && fit.widening > 1
      ? `, with the noise raised ${fit.widening.toFixed(1)} times to match the misfit`
      : '';
  const shifted = named.some(({ feature }) => feature === 'centroid')
    ? `Check the wavelength zero, or give ${CALIBRATION_NAMES.wavelengthShiftA} a prior. `
    : '';
  return warn(
    true,
    'model-mismatch',
    `No population reproduces these spectra. The worst differences: ${places.join('; ')}. The result is the best fit${widened}, and may be off by more than its intervals. ${shifted}Look at the checks in the report, and try without those heights.`,
  );
}

function rivalWarning({ space }: Problem, { modes = [], thetas }: Sampling): Warning[] {
  if (modes.length < 2) return [];
  const samples = modes.map((members) => members.map((i) => thetas[i]));
  const centres = samples.map((sample) => meanRow(sample));
  const distances = space.free.map((_, j) => {
    const spread = Math.max(...samples.map((sample) => standardDeviation(column(sample, j))));
    return (Math.max(...column(centres, j)) - Math.min(...column(centres, j))) / spread;
  });
  const notable = space.free.filter(
    (_, j) => distances[j] >= Math.min(NOTABLE_DISTANCE, Math.max(...distances)),
  );
  const described = centres.map((centre, m) => {
    const values = notable.map((name) => `${name} = ${Number(space.valuesAt(centre)[name].toPrecision(3))}`);
    return `${Math.round((100 * modes[m].length) / thetas.length)}% near ${values.join(', ')}`;
  });
  return warn(
    true,
    'rival-solution',
    `The posterior has ${modes.length} separate solutions: ${described.join('; ')}. The intervals span them all, so a mean may lie between them, where nothing fits. Quote each solution with its share.`,
  );
}

function persistenceWarning({ experiment, exposuresPerForest, summaries }: Problem): Warning[] {
  return warn(
    exposuresPerForest > 1 && summaries.method === 'paper',
    'correlated-profiles',
    `${fewForests(experiment.counts, exposuresPerForest)} The paper's method ignores that, so its intervals may be ${Math.sqrt(exposuresPerForest).toFixed(1)} times too narrow. Use ${setting('method', 'guided')}.`,
  );
}

const DOUBT_WORDS = {
  'particle-tracks':
    'Particle tracks are frequent in every exposure. Faint ones cannot be mended and brighten the top heights, so the spicules may seem too long. Check the result without those heights.',
  'no-disc':
    "The slit has no disc, so the peaks of the disc's scattered light could not be removed, and count as the spicules' light. Prefer an observation across the limb.",
};

function doubtWarning({ observation }: Problem): Warning[] {
  const doubts = observation.instrument?.doubts ?? [];
  return warn(doubts.length > 0, 'doubtful-spectra', doubts.map((doubt) => DOUBT_WORDS[doubt]).join(' '));
}

/** A mixture may have enough independent draws although one of its parts has few. */
export const withEssOf = (ess: number, warnings: Warning[]): Warning[] =>
  warnings.filter(({ code }) => code !== 'low-ess' || ess < LEAST_ESS);

export function warningsOf(problem: Problem, sampling: Sampling, check: PredictiveCheck): Warning[] {
  const { thetas, weights, ess, stalled } = sampling;
  return [
    ...mismatchWarning(sampling, check),
    ...rivalWarning(problem, sampling),
    ...warn(stalled !== undefined, 'stalled', stalled ?? ''),
    ...modelWarnings(problem.experiment.model, thetas.map(problem.space.parametersAt), weights),
    ...doubtWarning(problem),
    ...persistenceWarning(problem),
    ...priorWarnings(problem, sampling),
    ...warn(
      ess < LEAST_ESS,
      'low-ess',
      `The posterior rests on only ${Math.round(ess)} independent draws, so its intervals are noisy. Raise ${setting('particles')} and ${setting('maxSimulations')}.`,
    ),
  ];
}
