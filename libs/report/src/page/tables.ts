import type { Calibration, Summary } from '@spicule/inference';
import {
  coordinatesOf,
  isBuiltInIllumination,
  lightingOf,
  MG_INDEX,
  INTENSITY_UNIT,
  type Model,
  type PriorChoice,
  PROPERTIES,
  quantityOf,
} from '@spicule/model';
import { describePlatform, REPORT_FILES, type Run } from '@spicule/runs';
import { observedEntries } from '../circumstances';
import { FEATURE_WORDS } from '../figures/checks';
import { isThick, THICK_CAUTION } from '../optical-thickness';
import { resultRow, type ResultRow, resultRows } from '../results-table';
import { fileName, pathsOf, sharedText } from '../shared-text';
import { markup, type Markup, symbolMarkup } from './markup';

export function table(headings: (Markup | string)[], rows: Markup[]): Markup {
  return markup`<div class="scroll"><table><thead><tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>`;
}

export const minus = (number: string): string => number.replaceAll('-', '−');

export function thicknessFootnote(summary: Summary): Markup {
  return isThick(summary) ? markup`<p><strong>† Do not quote.</strong> ${THICK_CAUTION}</p>` : markup``;
}

export function rowHeading({
  name,
  words,
  symbol,
  unit,
  exponent,
  spoiled,
}: Omit<ResultRow, 'mean' | 'paper'>): Markup {
  const power = exponent === 0 ? '' : markup`10<sup>${exponent}</sup>${unit && '\u00a0'}`;
  const units = power || unit ? markup` <span class="unit">(${power}${unit})</span>` : '';
  return markup`<th scope="row">${words} ${symbolMarkup(symbol)}${units}${spoiled ? '\u00a0†' : ''}<code>${name}</code></th>`;
}

export function intervalCell(row: ResultRow): Markup {
  const { mean, spread, limit } = row;
  if (limit || !spread) return markup`<td>${minus(limit ?? mean)}</td>`;
  return markup`<td><span>${minus(spread.q50)}</span> <span>(${minus(spread.q05)} to ${minus(spread.q95)})</span></td>`;
}

function resultMarkup(row: ResultRow): Markup {
  const { mean, spread, paper } = row;
  const moments = spread ? markup`<span>${minus(mean)}</span> <span>± ${spread.sd}</span>` : 'fixed';
  return markup`<tr>${rowHeading(row)}${intervalCell(row)}<td>${row.limit ? '' : moments}</td><td>${paper}</td></tr>\n`;
}

/** Each solution of a posterior that has several, with its share. */
export function solutionsTable({ summary, record }: Run): Markup {
  const { modes = [] } = summary;
  if (modes.length === 0) return markup``;
  const rows = Object.values(resultRows(summary, record.model))
    .flat()
    .filter(({ spread }) => spread)
    .map((row) => {
      const cells = modes.map(({ parameters, derived }) => {
        const { mean, spread } = resultRow(row.name, { ...parameters, ...derived }[row.name], {
          exponent: row.exponent,
        });
        return markup`<td><span>${minus(mean)}</span> <span>± ${spread?.sd ?? 0}</span></td>`;
      });
      return markup`<tr>${rowHeading(row)}${cells}</tr>\n`;
    });
  const headings = modes.map(({ share }, m) => `Solution ${m + 1}: ${Math.round(100 * share)}%`);
  return markup`<h3>The separate solutions</h3>
<p>The table above spans them all. Here is the mean ± sd of each, with its share of the probability.</p>
${table(['Parameter', ...headings], rows)}`;
}

function valuesTable(summary: Summary, model: Model): Markup {
  const { leading, others } = resultRows(summary, model);
  const rows = [
    ...leading.map(resultMarkup),
    markup`<tr><th scope="rowgroup" colspan="4">Other parameters and derived quantities</th></tr>`,
    ...others.map(resultMarkup),
  ];
  return table(['Quantity', 'Median (90% interval)', 'Mean ± sd', 'Published'], rows);
}

export function resultsTable({ summary, record, fits = [] }: Run): Markup {
  const ofModels = fits.map(
    (fit) =>
      markup`<details><summary>Under the model “${fit.model.name}” alone</summary>${valuesTable(fit.summary, fit.model)}</details>`,
  );
  return markup`${valuesTable(summary, record.model)}${thicknessFootnote(summary)}${ofModels}
<p class="quiet">A limit holds with 99% probability, and depends on the prior. What is “not measured” is still its prior, and is allowed for in the other intervals. “Published” has the values that Štěpán, Gunár, Tei and Heinzel give, without error bars, for thin spicules in their own observation of 2016-02-21. They also find that small μ prevails. Another observation or model need not agree. For LaTeX: <a href="${REPORT_FILES.table}">${REPORT_FILES.table}</a>.</p>`;
}

export function scoresTable({ diagnostics, summary }: Run): Markup {
  const { tests, threshold } = diagnostics.check;
  const stalled = summary.warnings.some(({ code }) => code === 'stalled');
  const rows = [...new Set(tests.map(({ heightMm }) => heightMm))].map((heightMm) => {
    const cells = Object.keys(FEATURE_WORDS).map((feature) => {
      const test = tests.find(
        (candidate) => candidate.heightMm === heightMm && candidate.feature === feature,
      );
      const score = test?.score.toFixed(1) ?? '';
      return test?.failed ? markup`<td class="failed">${score} ✗</td>` : markup`<td>${score}</td>`;
    });
    return markup`<tr><th scope="row">${heightMm.toFixed(2)}</th>${cells}</tr>\n`;
  });
  const failures = tests.filter(({ failed }) => failed).length;
  return markup`<p>Failed: ${failures || 'none'} of ${tests.length} checks. Each score says how far the observation lies from spectra that were simulated with the fitted parameters, in standard deviations. Among so many scores some are large by chance, so the simulations themselves set the limit. A score fails (✗) if it is above ${threshold.toFixed(1)}, or far above every simulation's score in the same check.${stalled ? ' This run stopped short, so its predictions are wide and a pass means little.' : ''}</p>
${table(['h (Mm)', ...Object.values(FEATURE_WORDS)], rows)}`;
}

export function coverageTable({ coverage, trials }: Calibration): Markup {
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const rows = Object.entries(coverage).map(
    ([name, { within50, within90 }]) =>
      markup`<tr><th scope="row">${name}</th><td>${percent(within50)}</td><td>${percent(within90)}</td></tr>\n`,
  );
  const error = (level: number): string => percent(Math.sqrt((level * (1 - level)) / trials.length));
  return markup`<p>How often the intervals held the truth, in ${trials.length} trials. For one coordinate, chance alone gives 50% ± ${error(0.5)} and 90% ± ${error(0.9)}.</p>
${table(['Coordinate', 'In the 50% interval', 'In the 90% interval'], rows)}`;
}

function describePrior(choice: PriorChoice, unit = ''): string {
  const short = (value: number): string => minus(String(Number(value.toPrecision(4))));
  if (typeof choice === 'number') return `fixed at ${short(choice)} ${unit}`;
  if ('min' in choice) return `${short(choice.min)} to ${short(choice.max)} ${unit}`;
  if ('value' in choice) return `${short(choice.value)} ± ${short(choice.error)} ${unit}`;
  return `normal about ${short(choice.mean)} ${unit}`.trim() + `, sd ${short(choice.sd)}`;
}

function describeModel({ name, populations }: Model): string {
  const described = populations.map((population) =>
    [...PROPERTIES.map((property) => `${property} ${population[property]}`), ...population.laws].join(', '),
  );
  return `${name}: ${described.join('; and ')}`;
}

function describeIllumination({
  model,
  illumination,
  mgIndex = MG_INDEX.solarMinimum,
}: Run['record']): string {
  const name = illumination ?? lightingOf(model).illumination;
  if (!isBuiltInIllumination(name)) return fileName(name);
  return name === 'falc' ? 'FAL-C, built in' : `the observed disc, built in, at a Mg II index of ${mgIndex}`;
}

function describeTransforms(model: Model): string {
  const coordinates = Object.entries(coordinatesOf(model));
  const logarithmic = coordinates.filter(([, { transform }]) => transform === 'log').map(([name]) => name);
  return `A prior is uniform or normal in the logarithm of ${logarithmic.join(', ')}; in the inverse square root of a concentration (α + β); and in the others as they are. One with ± is normal in the quantity itself. That of a derived quantity multiplies the others.`;
}

function definitions(entries: [string, string | number][]): Markup {
  return markup`<dl>${entries.map(([term, value]) => markup`<dt>${term}</dt><dd>${value}</dd>\n`)}</dl>`;
}

export function settingsList({ record, observation, diagnostics, summary }: Run): Markup {
  const { noise, priors, fit } = diagnostics;
  const settings = definitions([
    ['Input', record.inputs.map(fileName).join(', ') || 'synthetic spectra'],
    ...(record.observation ? observedEntries(record.observation) : []),
    ...Object.entries(record.reading).map(([name, value]): [string, string | number] => [
      `Option ${name}`,
      String(value),
    ]),
    ['Heights (Mm)', observation.series.map(({ heightMm }) => heightMm).join(', ')],
    ['Profiles', observation.series.map(({ profiles }) => profiles.length).join(', ')],
    ['Noise', `gain ${Math.round(noise.gain)}, floor ${Math.round(noise.floor)} ${INTENSITY_UNIT}`],
    ['Model', describeModel(record.model)],
    ['Lighting', lightingOf(record.model).name],
    ['Method', record.method],
    ['Particles', record.particles],
    ['Effective sample size', Math.round(summary.ess)],
    ['Simulations', summary.simulations],
    ['Most simulations', record.maxSimulations ?? 'left to the method'],
    [
      'Best fit',
      fit ? `χ² = ${fit.chiSquare.toFixed(0)} for ${fit.degrees} summaries` : 'the nearest particle',
    ],
    ['Illumination', describeIllumination(record)],
    [
      'Source function',
      [record.sourceFunction, record.surrogate && fileName(record.surrogate)].filter(Boolean).join(', '),
    ],
    ['Seed', record.seed],
    [
      'Computed on',
      `${record.device}; back end ${record.backend}; workers: ${record.workers || 'on a queue'}; ${Math.round(summary.seconds)} s`,
    ],
    [
      'Simulated by',
      (record.simulatedBy?.map(describePlatform).join('; ') ?? record.backend) +
        (record.repeatable === false ? '. The run may not be repeatable byte for byte.' : ''),
    ],
    ['Spicule version', record.programVersion],
  ]);
  const choices = Object.entries(priors).map(([name, choice]): [string, string] => [
    name,
    describePrior(choice, quantityOf(name, record.model).unit),
  ]);
  const notes = record.notes.map((note) => markup`<li>${sharedText(note, pathsOf(record))}</li>`);
  return markup`${settings}<h3>Priors</h3>
<p class="quiet">${describeTransforms(record.model)}</p>
${definitions(choices)}${notes.length > 0 ? markup`<h3>Notes on the input</h3><ul>${notes}</ul>` : ''}`;
}
