// Results as text.
import { type Estimate, isUnsettled, type Summary, type Warning } from '@spicule/inference';
import { formatDuration, lastPlace, roundedToError } from '@spicule/messages';
import { isShown, type Model, quantityOf } from '@spicule/model';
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

/** The parameters that were fitted, the derived quantities, and the warnings. */
export function formatResults(
  { summary, model, truth }: { summary: Summary; model: Model; truth?: Record<string, number> },
  folder: string,
): string {
  const rows = (estimates: Record<string, Estimate>): string[][] =>
    Object.entries(estimates)
      .filter(([name, { sd, mean }]) => isShown(model, name) && (sd > 0 || mean !== 0))
      .map(([name, { mean, sd, q05, q95 }]) => [
        name,
        ...(truth ? [rounded(truth[name], sd)] : []),
        rounded(mean, sd),
        ...(sd > 0 ? [sd, q05, q95].map((value) => rounded(value, sd)) : ['fixed', '', '']),
        quantityOf(name, model).unit ?? '',
      ]);
  const header = ['parameter', ...(truth ? ['truth'] : []), 'mean', 'sd', '5%', '95%', 'unit'];
  const titled = (title: string): string[] => header.map((_, j) => (j === 0 ? title : ''));
  const table = alignColumns([
    header,
    ...rows(summary.parameters),
    titled(''),
    titled('derived'),
    ...rows(summary.derived),
  ]);
  const cost = `${summary.simulations} simulations in ${formatDuration(summary.seconds)}, effective sample size ${Math.round(summary.ess)}`;
  if (isUnsettled(summary))
    return printable(
      `${NO_RESULT}${formatWarnings(summary.warnings)}\n${cost}. The unfinished values are in ${folder}\n`,
    );
  return printable(
    `${table}${formatModes(summary, model)}${formatWarnings(summary.warnings)}\n${cost}. The results are in ${folder}\n`,
  );
}
