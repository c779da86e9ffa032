// A comparison's outcome, in plain words.
import type { ComparisonResult, PartVerdict, RankedModel } from '@spicule/inference';
import { type Model, OPTICALLY_THICK, reaches } from '@spicule/model';
import { isThick, THICK_CAUTION } from '../optical-thickness';
import { formatPercent, listInWords, modelNamed, type ModelRecords } from './rows';

export interface ComparisonVerdict {
  level: 'passed' | 'caution' | 'failed';
  headline: string;
  sentences: string[];
}

/** Odds of 20 to 1, beyond twice their error, settle a ranking. */
const DECISIVE_LOG_ODDS = Math.log(20);

const quoted = (models: { name: string }[]): string => models.map(({ name }) => `“${name}”`).join(' or ');

/** The models that the best does not clearly beat. */
function rivalsOf([best, ...others]: RankedModel[]): RankedModel[] {
  return others.filter(
    (rival) =>
      best.log_evidence - rival.log_evidence <
      DECISIVE_LOG_ODDS + 2 * Math.hypot(best.log_evidence_sd, rival.log_evidence_sd),
  );
}

function priorSentence(models: RankedModel[]): string {
  const [best] = models;
  const least = Math.min(best.probability, best.probability_narrow_priors, best.probability_wide_priors);
  const changes = (['narrow', 'wide'] as const).flatMap((width) => {
    const key = `probability_${width}_priors` as const;
    const [first] = models.toSorted((a, b) => b[key] - a[key]);
    return first === best
      ? []
      : [`${quoted([first])} would lead with priors ${width === 'wide' ? 'twice' : 'half'} as wide`];
  });
  if (changes.length > 0) return `The ranking depends on the priors: ${changes.join(', and ')}.`;
  const [usual, worst] = [best.probability, least].map(formatPercent);
  return `The probability of “${best.name}” is ${usual}, ${worst === usual ? 'even' : `and at worst ${worst}`} if all priors are made half or twice as wide.`;
}

/** Often only a richer model lets spicules be thick, and the best one's sizes can still be used. */
function thicknessSentences(models: RankedModel[]): string[] {
  const thick = models.filter(({ estimates }) => reaches(OPTICALLY_THICK, estimates));
  const [best] = models;
  if (thick.length === 0 || thick.includes(best))
    return [`Leave out the opacity and the sizes. ${THICK_CAUTION}`];
  return [
    `Leave out the combined opacity and sizes, because under ${quoted(thick)} single spicules may be optically thick.`,
    `You may give those of ${quoted([best])}, if you say that they assume it.`,
  ];
}

function weightSentences(models: RankedModel[]): string[] {
  return models
    .filter(({ weight, probability }) => weight > probability)
    .map(
      ({ name, weight }) =>
        `The model “${name}” keeps ${formatPercent(weight)} of the weight, because physics that the spectra cannot show may still shift the results.`,
    );
}

/** It holds only if the model does, so it names the model. */
function partsSentences(model: RankedModel, parts: PartVerdict[], declaring?: Model): string[] {
  const ofModel = parts.filter((part) => part.model === model.name);
  const demanded = ofModel.filter(({ verdict }) => verdict === 'demanded').map(({ name }) => name);
  const needed = demanded.length > 0 ? listInWords(demanded, declaring) : 'no single one of its additions';
  return ofModel.length > 0 ? [`If ${quoted([model])} is right, the data demand ${needed}.`] : [];
}

export function comparisonVerdict({
  comparison,
  summary,
  runs = [],
}: Pick<ComparisonResult, 'comparison' | 'summary'> & { runs?: ModelRecords }): ComparisonVerdict {
  const { models, failed, parts } = comparison;
  const [best] = models;
  const failures = failed.map(
    ({ name, cause }) => `The model “${name}” could not be fitted, and is left out: ${cause}`,
  );
  if (!best.fits) {
    return {
      level: 'failed',
      headline: `Even the most probable model, “${best.name}”, does not fit these spectra. The results may be off by more than the combined intervals.`,
      sentences: [
        'The evidence cannot say whose values are nearest the truth, so all the models have equal weight.',
        ...failures,
      ],
    };
  }
  if (summary.warnings.some(({ code }) => code === 'stalled'))
    return {
      level: 'failed',
      headline: 'A run did not converge. Do not quote these intervals or this ranking.',
      sentences: failures,
    };
  const rivals = rivalsOf(models);
  const ranking =
    models.length === 1
      ? `Only the model “${best.name}” was fitted.`
      : rivals.length > 0
        ? `The model “${best.name}” fits best, but the data do not rule out ${quoted(rivals)}.`
        : `The data clearly prefer the model “${best.name}”, and it fits.`;
  return {
    level: failures.length > 0 || summary.warnings.length > 0 ? 'caution' : 'passed',
    headline: `${ranking} Quote the combined medians and 90% intervals.`,
    sentences: [
      ...(isThick(summary) ? thicknessSentences(models) : []),
      ...(models.length > 1 ? [priorSentence(models)] : []),
      ...weightSentences(models),
      // What a beaten model demands may only stand in for what it lacks.
      ...partsSentences(best, parts, modelNamed(runs, best.name)),
      ...failures,
    ],
  };
}
