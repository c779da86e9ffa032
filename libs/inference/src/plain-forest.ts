// A prior that is even over each added part all but rules out that they are all off. Where the data cannot tell, the
// parts then drag the main results with them. So the plain forest is fitted too, and mixed in by its evidence.
import { extensionsOf, type Model, type PriorChoices } from '@spicule/model';
import { logSumExp, spreadEvenly } from '@spicule/numerics';
import { withEssOf } from './checks/warnings';
import { shareByEvidence } from './evidence-share';
import { priorSample } from './prior-sample';
import { quotesOf } from './quote';
import { estimates } from './results';
import type { Posterior, RunResult, Summary } from './run-result';

/** A part that is there, unseen, still shifts the plain forest's results. So the parts keep their prior share at least. */
const MOST_WEIGHT = 1 / 2;

/** The added parts whose ranges allow them to be off, and whether they can go either way from there. */
function switchableParts(
  model: Model,
  priors: PriorChoices,
): { name: string; off: number; isTwoSided: boolean }[] {
  return Object.entries(extensionsOf(model)).flatMap(([name, off]) => {
    const choice = priors[name];
    const allows = typeof choice === 'object' && 'min' in choice && choice.min <= off && off <= choice.max;
    return allows ? { name, off, isTwoSided: choice.min < off && off < choice.max } : [];
  });
}

/**
 * The values that make the plain forest. A part that can go either way has a prior that favours no direction,
 * so it is believed, and stays on, if the full fit's 90% interval leaves off out.
 */
export function partsOff(model: Model, priors: PriorChoices, found: Summary['parameters']): PriorChoices {
  const goingOff = switchableParts(model, priors).filter(({ name, off, isTwoSided }) => {
    const { q05 = off, q95 = off } = found[name] ?? {};
    return !isTwoSided || (q05 <= off && off <= q95);
  });
  return Object.fromEntries(goingOff.map(({ name, off }) => [name, off]));
}

/** How many standard deviations above off the most raised of those parts lies. */
export function greatestRise(model: Model, priors: PriorChoices, found: Summary['parameters']): number {
  const twoSided = switchableParts(model, priors).filter(({ isTwoSided }) => isTwoSided);
  return Math.max(0, ...twoSided.map(({ name, off }) => (found[name].mean - off) / found[name].sd || 0));
}

/** Among models that are compared, one that is another's plain forest stands for it. */
export function withoutRepeatedPlain(models: Model[]): Model[] {
  const plains = models.filter(
    (model) => model.populations.length === 1 && Object.keys(extensionsOf(model)).length === 0,
  );
  return models.map((model) => {
    const { plainForest, ...rest } = model;
    return plainForest && plains.some(({ lighting }) => lighting === model.lighting) ? rest : model;
  });
}

export const plainParticles = (particles: number): number => Math.ceil(MOST_WEIGHT * particles);

/** Both are of the same model, and have equal weights. The result has as many rows as `full`, with its checks. */
export function withPlainForest(model: Model, full: RunResult, plain: RunResult): RunResult {
  const logEvidences = [full, plain].map(({ summary }) => summary.log_evidence ?? -Infinity);
  const logTotal = logSumExp(logEvidences);
  const { weights } = full.posterior;
  const taken = Math.floor(
    weights.length * Math.min(MOST_WEIGHT, shareByEvidence(logEvidences[1] - logEvidences[0]) || 0),
  );
  const weight = taken / weights.length;
  const mixed = (kind: 'parameters' | 'derived'): Record<string, number[]> =>
    Object.fromEntries(
      Object.entries(full.posterior[kind]).map(([name, values]) => [
        name,
        [
          ...spreadEvenly(values, weights.length - taken),
          ...spreadEvenly(plain.posterior[kind][name], taken),
        ],
      ]),
    );
  const posterior: Posterior = { weights, parameters: mixed('parameters'), derived: mixed('derived') };
  const ess = Math.min(
    weights.length,
    1 / ((1 - weight) ** 2 / full.summary.ess + weight ** 2 / plain.summary.ess),
  );
  const { priors, check } = full.diagnostics;
  const offValues = extensionsOf(model);
  // The rows in which a part is off narrow its posterior, but measure nothing.
  const unmeasured = Object.entries(full.summary.quote ?? {}).filter(
    ([name, quote]) => name in offValues && quote.kind === 'prior',
  );
  return {
    ...full,
    posterior,
    summary: {
      ...full.summary,
      parameters: estimates(posterior.parameters, weights),
      derived: estimates(posterior.derived, weights),
      quote: {
        ...quotesOf(posterior, priorSample(model, priors, check.tests[0].heightMm), offValues),
        ...Object.fromEntries(unmeasured),
      },
      simulations: full.summary.simulations + plain.summary.simulations,
      seconds: full.summary.seconds + plain.summary.seconds,
      ess,
      log_evidence: logTotal - Math.LN2,
      plain_weight: weight,
      warnings: withEssOf(ess, full.summary.warnings),
    },
  };
}
