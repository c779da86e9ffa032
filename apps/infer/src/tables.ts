// Results as text.
import {
  type Estimate,
  estimatesOf,
  inPlaceOfInterval,
  isUnsettled,
  type Quote,
  type Summary,
  type Warning,
} from '@spicule/inference';
import { formatDuration, lastPlace, roundedToError } from '@spicule/messages';
import { isShown, LEADING_QUANTITIES, type Model, quantityOf } from '@spicule/model';
import { printable } from '@spicule/terminal';
import { alignColumns, wrapped } from './layout';

export const NO_RESULT = 'No result: the search did not settle.\n';

/** With an exponent, where three zeros or more would follow the digits. */
function rounded(value: number, sd: number): string {
  const place = lastPlace(sd);
  if (place <= 2) return roundedToError(value, sd);
  return value.toExponential(Math.max(1, Math.floor(Math.log10(Math.abs(value) || 1)) - place));
}

export function formatWarnings(warnings: Warning[]): string {
  return (
    warnings.map(({ code, message }) => `\n${wrapped(`warning [${code}]: ${message}`)}\n`).join('') ||
    '\nNo warnings.\n'
  );
}

/** Each solution of a posterior that has several, with its share. */
function formatModes({ modes = [] }: Summary, model: Model): string {
  if (modes.length === 0) return '';
  const solutions = modes.map(({ parameters, derived }) => ({ ...parameters, ...derived }));
  const rows = Object.keys(solutions[0])
    .filter((name) => isShown(model, name) && solutions[0][name].sd > 0)
    .map((name) => [
      name,
      ...solutions.map(({ [name]: { mean, sd } }) => `${rounded(mean, sd)} ± ${rounded(sd, sd)}`),
      quantityOf(name, model).unit ?? '',
    ]);
  return `\n${alignColumns([
    ['solution', ...modes.map((_, m) => String(m + 1)), ''],
    ['share', ...modes.map(({ share }) => `${Math.round(100 * share)}%`), ''],
    ...rows,
  ])}`;
}

function cellsOf({ mean, sd, q05, q95 }: Estimate, quote?: Quote): string[] {
  const format = (value: number): string => rounded(value, sd);
  const limit = inPlaceOfInterval(quote, format);
  if (limit) return [limit, '', '', ''];
  return sd > 0 ? [mean, sd, q05, q95].map(format) : [format(mean), 'fixed', '', ''];
}

function formatModels({ models }: Summary, model: Model): string {
  const weights = models?.map(({ name, weight }) => `${Math.round(100 * weight)}% for "${name}"`);
  return weights
    ? wrapped(
        `These are totals or means over all the spicules. Two models were fitted, with weights of ${weights.join(' and ')}.`,
      )
    : `These intervals assume the model "${model.name}".`;
}

/** What an observer wants, the other quantities that the data measure, and the warnings. */
export function formatResults(
  { summary, model, truth }: { summary: Summary; model: Model; truth?: Record<string, number> },
  folder: string,
): string {
  const [estimates, { quote = {} }] = [estimatesOf(summary), summary];
  const rowOf = (name: string): string[] => [
    name,
    ...(truth ? [rounded(truth[name], estimates[name].sd)] : []),
    ...cellsOf(estimates[name], quote[name]),
    quantityOf(name, model).unit ?? '',
  ];
  const others = Object.keys(estimates).filter(
    (name) =>
      !LEADING_QUANTITIES.includes(name) &&
      isShown(model, name) &&
      (estimates[name].sd > 0 || estimates[name].mean !== 0),
  );
  const measured = (kind: 'parameters' | 'derived'): string[][] =>
    others.filter((name) => name in summary[kind] && quote[name]?.kind !== 'prior').map(rowOf);
  const header = ['result', ...(truth ? ['truth'] : []), 'mean', 'sd', '5%', '95%', 'unit'];
  const titled = (title: string): string[][] =>
    ['', title].map((text) => header.map((_, j) => (j === 0 ? text : '')));
  const table = alignColumns([
    header,
    ...LEADING_QUANTITIES.filter((name) => name in estimates).map(rowOf),
    ...titled('parameters'),
    ...measured('parameters'),
    ...titled('derived'),
    ...measured('derived'),
  ]);
  const unknown = others.filter((name) => quote[name]?.kind === 'prior');
  const unmeasured =
    unknown.length > 0 ? `\n${wrapped(`Not measured, and allowed for: ${unknown.join(', ')}.`)}\n` : '';
  const cost = `${summary.simulations} simulations in ${formatDuration(summary.seconds)}, effective sample size ${Math.round(summary.ess)}`;
  if (isUnsettled(summary))
    return printable(
      `${NO_RESULT}${formatWarnings(summary.warnings)}\n${cost}. The unfinished values are in ${folder}\n`,
    );
  return printable(
    `${table}${unmeasured}${formatModes(summary, model)}${formatWarnings(summary.warnings)}\n${formatModels(summary, model)}\n${cost}. The results are in ${folder}\n`,
  );
}
