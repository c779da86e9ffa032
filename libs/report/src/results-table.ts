// The rows of the table of results, for the page and for LaTeX.
import { type Estimate, inPlaceOfInterval, type Quote, type Summary } from '@spicule/inference';
import { lastPlace, roundedToError } from '@spicule/messages';
import {
  isShown,
  LEADING_QUANTITIES,
  type Model,
  type Quantity,
  quantityOf,
  suffixOf,
  wholePartsOf,
} from '@spicule/model';
import { isSpoiledByThickness } from './optical-thickness';
import { fileName } from './shared-text';

export interface ResultRow extends Quantity {
  name: string;
  unit: string;
  /** The power of ten by which all the row's numbers are to be multiplied. */
  exponent: number;
  mean: string;
  /** Missing for a fixed quantity. */
  spread?: { sd: string; q05: string; q50: string; q95: string };
  /** A limit, or words, in place of the interval. */
  limit?: string;
  paper: string;
  /** It is not to be quoted, because single spicules may be optically thick. */
  spoiled?: boolean;
}

const short = (value: number): string => roundedToError(value, 0);

/** Rounds to the second digit of the standard deviation. */
export function resultRow(
  name: string,
  { mean, sd, q05, q50, q95 }: Estimate,
  { exponent: commonExponent, model, quote }: { exponent?: number; model?: Model; quote?: Quote } = {},
): ResultRow {
  const quantity = quantityOf(name, model);
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(mean), sd) || 1));
  const exponent = commonExponent ?? (magnitude >= 4 || magnitude < -5 ? magnitude : 0);
  const scale = 10 ** exponent;
  // A fixed quantity that is computed from free ones varies by rounding errors.
  const fixed = sd <= 1e-12 * Math.abs(mean);
  const place = lastPlace(sd / scale);
  const rounded = (value: number): string => roundedToError(value / scale, sd / scale);
  // The lower quantiles of a skewed, positive quantity must not round to zero.
  const lower = (value: number): string =>
    value > 0 && value / scale < 10 ** (place + 1)
      ? String(Number((value / scale).toPrecision(2)))
      : rounded(value);
  return {
    ...quantity,
    name,
    unit: quantity.unit ?? '',
    exponent,
    mean: fixed ? short(mean / scale) : rounded(mean),
    spread: fixed ? undefined : { sd: rounded(sd), q05: lower(q05), q50: lower(q50), q95: rounded(q95) },
    limit: inPlaceOfInterval(quote, lower),
    paper: quantity.published === undefined ? '' : short(quantity.published / scale),
  };
}

/** With two populations, a plain name is the first one's parameter, but a derived quantity covers both. */
function scopeOf({ parameters, derived }: Summary, name: string, model: Model): string {
  const second = suffixOf(1);
  if (!Object.keys(parameters).some((first) => first + second in parameters)) return '';
  if (name in derived) return ', both populations';
  return name.endsWith(second) || wholePartsOf(model).some((part) => name in part.parameters)
    ? ''
    : ', first population';
}

/** What an observer wants, and the rest. Corrections that were fixed at zero are left out. */
export function resultRows(summary: Summary, model: Model): Record<'leading' | 'others', ResultRow[]> {
  const rows = Object.entries({ ...summary.parameters, ...summary.derived })
    .filter(([name, { mean, sd }]) => isShown(model, name) && (sd > 0 || mean !== 0))
    .map(([name, estimate]) => {
      const row = resultRow(name, estimate, { model, quote: summary.quote?.[name] });
      const words = row.words + scopeOf(summary, name, model);
      return {
        ...row,
        words,
        spoiled: isSpoiledByThickness(summary, name, model),
      };
    });
  return {
    leading: LEADING_QUANTITIES.flatMap((leading) => rows.filter(({ name }) => name === leading)),
    others: rows.filter(({ name }) => !LEADING_QUANTITIES.includes(name)),
  };
}

/** The inputs by their file names. */
export function sourceName(inputs: string[]): string {
  if (inputs.length === 0) return 'synthetic spectra';
  const first = fileName(inputs[0]);
  return inputs.length === 1 ? first : `${first} and ${inputs.length - 1} more`;
}
