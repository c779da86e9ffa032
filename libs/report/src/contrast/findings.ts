// What a contrast shows, in words. The page and the terminal say the same.
import { type Contrast, estimatesOf, isMoved, type QuantityContrast, shiftSd } from '@spicule/inference';
import { setting } from '@spicule/messages';
import { HEADLINE_QUANTITIES, quantityOf } from '@spicule/model';
import type { Contrasted, NamedRun } from '@spicule/runs';
import { formatPercent, type Interval, intervalOf, listInWords } from '../comparison/rows';
import { isSpoiledByThickness } from '../optical-thickness';
import { verdictOf } from '../page/verdict';

type Other = Contrasted['others'][number];

/** A dozen quantities are looked at. At 95%, two equal populations would more often than not seem to differ. */
const CLEAR = 0.99;
/** A ratio whose interval spans more than this is of a quantity that may be zero. */
const WIDEST_RATIO = 100;

export const differs = ({ probabilityGreater }: QuantityContrast): boolean =>
  Math.abs(probabilityGreater - 0.5) >= CLEAR - 0.5;

export function shownContrast({ ratio, difference }: QuantityContrast): Interval & { isRatio: boolean } {
  const isRatio = ratio !== undefined && ratio.q95 < WIDEST_RATIO * ratio.q05;
  return { ...intervalOf(isRatio ? ratio : difference), isRatio };
}

export const isSpoiled = (name: string, ...runs: NamedRun[]): boolean =>
  runs.some(({ summary, record }) => isSpoiledByThickness(summary, name, record.model));

const headlinesOf = ({ contrast }: Other): string[] =>
  HEADLINE_QUANTITIES.filter((name) => name in contrast.quantities);

/** The main results first. */
export const quantitiesOf = (other: Other): string[] => [
  ...new Set([...headlinesOf(other), ...Object.keys(other.contrast.quantities)]),
];

/** The quantities that a test of the reference moved. */
export function movedBy(reference: NamedRun, other: Other): string[] {
  const [whole, test] = [reference, other].map(({ summary }) => estimatesOf(summary));
  return quantitiesOf(other).filter((name) =>
    isMoved(whole[name], test[name], other.test?.hasFewerSpectra ?? false),
  );
}

export function formatShift(reference: NamedRun, other: Other, name: string): string {
  const shift = shiftSd(
    ...([reference, other].map(({ summary }) => estimatesOf(summary)[name]) as Parameters<typeof shiftSd>),
  );
  return Number.isNaN(shift)
    ? ''
    : shift.toLocaleString('en-US', {
        minimumFractionDigits: 1,
        maximumFractionDigits: 1,
        signDisplay: 'exceptZero',
      });
}

export const CALIBRATION_WORDS: Record<Contrast['calibration'], string> = {
  shared: 'The two are taken to share the error of their calibration, which then largely cancels.',
  separate: 'Each has its own error of calibration.',
  conflicting: 'They find different calibrations, so each keeps its own error.',
};

function describeDifference(name: string, reference: NamedRun, { contrast }: Other): string {
  const { words, unit } = quantityOf(name, reference.record.model);
  const { median, ends = [median, median], isRatio } = shownContrast(contrast.quantities[name]);
  const { probabilityGreater } = contrast.quantities[name];
  const size = isRatio ? `is ${median} times as large` : `differs by ${`${median} ${unit ?? ''}`.trim()}`;
  const sign = probabilityGreater > 0.5 ? 'greater' : 'smaller';
  return `the ${words[0].toLowerCase()}${words.slice(1)} ${size} (90% interval ${ends.join(' to ')}; ${sign} with a probability of ${formatPercent(Math.max(probabilityGreater, 1 - probabilityGreater))})`;
}

function describePair(reference: NamedRun, other: Other, different: string[], alike: string[]): string {
  const { calibration, overlapping } = other.contrast;
  return [
    different.length > 0
      ? `In ${other.name}, against ${reference.name}, ${different.map((name) => describeDifference(name, reference, other)).join('; ')}.`
      : `${other.name} and ${reference.name} show no clear difference.`,
    different.length > 0 &&
      alike.length > 0 &&
      `There is no clear difference in ${listInWords(alike, reference.record.model)}.`,
    CALIBRATION_WORDS[calibration],
    calibration === 'shared' &&
      `If the disc below them differs in brightness, give ${setting('calibration', 'separate')}.`,
    overlapping && 'They have spectra in common, so these intervals are too wide.',
  ]
    .filter(Boolean)
    .join(' ');
}

export interface Findings {
  level: 'passed' | 'caution' | 'failed';
  headline: string;
  paragraphs: string[];
}

function ofObservations({ reference, others }: Contrasted): Findings {
  const pairs = others.map((other) => {
    const sound = headlinesOf(other).filter((name) => !isSpoiled(name, reference, other));
    const different = sound.filter((name) => differs(other.contrast.quantities[name]));
    return {
      different,
      text: describePair(
        reference,
        other,
        different,
        sound.filter((name) => !different.includes(name)),
      ),
    };
  });
  const names = [...new Set(pairs.flatMap(({ different }) => different))];
  return {
    level: 'passed',
    headline:
      names.length > 0
        ? `The populations differ in ${listInWords(names, reference.record.model)}.`
        : 'The populations show no clear difference.',
    paragraphs: pairs.map(({ text }) => text),
  };
}

function ofTests({ reference, others }: Contrasted): Findings {
  const paragraphs = others.flatMap((other) => {
    const moves = movedBy(reference, other)
      .filter((name) => HEADLINE_QUANTITIES.includes(name))
      .map(
        (name) =>
          `the ${listInWords([name], reference.record.model)} by ${formatShift(reference, other, name)}`,
      );
    return moves.length > 0
      ? `${other.test?.words}: this moves ${new Intl.ListFormat('en-GB').format(moves)} standard deviations.`
      : [];
  });
  return paragraphs.length > 0
    ? {
        level: 'caution',
        headline: 'Some main results depend on these choices. Say so when you quote them.',
        paragraphs,
      }
    : {
        level: 'passed',
        headline: 'No test moves a main result by more than its error and chance allow.',
        paragraphs,
      };
}

export function contrastFindings(contrasted: Contrasted): Findings {
  const { reference, others } = contrasted;
  const findings = others[0].test ? ofTests(contrasted) : ofObservations(contrasted);
  const runs = [reference, ...others];
  const failed = runs.filter(({ summary }) => verdictOf(summary.warnings).level === 'failed');
  const cautions = failed.map(({ name, summary }) => `${name}: ${verdictOf(summary.warnings).headline}`);
  if (new Set(runs.map(({ record }) => record.model.name)).size > 1)
    cautions.push('The runs have different models, and that alone can make a difference.');
  if (others.some((other) => headlinesOf(other).some((name) => isSpoiled(name, reference, other))))
    cautions.push('Do not quote the values marked †, because single spicules may be optically thick.');
  const paragraphs = [...cautions, ...findings.paragraphs];
  if (failed.length > 0)
    return {
      level: 'failed',
      headline: 'Not every run can be trusted, so neither can these differences.',
      paragraphs,
    };
  return { ...findings, ...(cautions.length > 0 && { level: 'caution' }), paragraphs };
}
