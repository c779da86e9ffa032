import { modelFolder, type PartVerdict } from '@spicule/inference';
import { extensionsOf, type Model, quantityOf } from '@spicule/model';
import { REPORT_FILES, RUN_FILES, type StoredComparison } from '@spicule/runs';
import { markup, type Markup, symbolMarkup } from '../page/markup';
import { minus, table, thicknessFootnote } from '../page/tables';
import {
  comparisonRows,
  formatPercent,
  formatProbability,
  type Interval,
  intervalOf,
  listInWords,
  modelNamed,
} from './rows';

const VERDICT_WORDS: Record<PartVerdict['verdict'], string> = {
  demanded: 'demand it',
  limited: 'limit it',
  unseen: 'cannot see it',
};

function intervalCell({ median, ends, isFixed }: Interval): Markup {
  const remark = isFixed ? 'fixed' : ends?.map(minus).join(' to ');
  return markup`<td><span>${minus(median)}</span>${remark ? markup` <span class="unit">(${remark})</span>` : ''}</td>`;
}

function heading(name: string, suffix: Markup | string, model?: Model): Markup {
  const { words, symbol, unit } = quantityOf(name, model);
  return markup`<th scope="row">${words} ${symbolMarkup(symbol)}${unit ? markup` <span class="unit">(${unit})</span>` : ''}${suffix}</th>`;
}

export function quantitiesTable(stored: StoredComparison, isQuotable: boolean): Markup {
  const rows = comparisonRows(stored).map(
    ({ name, spoiled, intervals }) =>
      markup`<tr>${heading(name, spoiled ? '\u00a0†' : '')}${intervals.map(intervalCell)}</tr>\n`,
  );
  const names = stored.comparison.models.map(
    ({ name, weight }) => markup`${name}<br><span class="unit">weight ${formatPercent(weight)}</span>`,
  );
  return markup`<div class="comparison">${table(['Median (90% interval)', isQuotable ? 'Combined: quote this' : 'Combined', ...names], rows)}</div>${thicknessFootnote(stored.summary)}
<p class="quiet">The combined column mixes <a href="#ranking">the models</a> by their weights. Each row is a total or an average over all the spicules, including any that are too short or too faint to be seen. <code>${RUN_FILES.summary}</code> has the other quantities, such as the number of spicules. In <code>${RUN_FILES.posterior}</code>, use the column <code>weight</code>. For LaTeX: <a href="${REPORT_FILES.table}">${REPORT_FILES.table}</a>.</p>`;
}

function modelItem(model: Model): Markup {
  const added = Object.keys(extensionsOf(model));
  const count = model.populations.length > 1 ? 'two populations, among each other' : 'one population';
  const parts = added.length > 0 ? `with ${listInWords(added, model)}` : 'with no added physics';
  return markup`<li><strong>${model.name}</strong>: ${count}, ${parts}.</li>`;
}

export function rankingTable({ comparison: { models }, runs }: StoredComparison): Markup {
  const rows = models.map((model) => {
    const cells = [
      `${minus((model.log_evidence - models[0].log_evidence).toFixed(1))} ± ${model.log_evidence_sd.toFixed(1)}`,
      ...[
        model.probability,
        model.probability_narrow_priors,
        model.probability_wide_priors,
        model.weight,
      ].map(formatProbability),
    ];
    const report = `./${encodeURIComponent(modelFolder(model.name))}/${REPORT_FILES.page}`;
    return markup`<tr><th scope="row"><a href="${report}">${model.name}</a></th>${cells.map((cell) => markup`<td><span>${cell}</span></td>`)}${model.fits ? markup`<td>passes</td>` : markup`<td class="failed">fails ✗</td>`}</tr>\n`;
  });
  return markup`<p>All the models build on the straight spicules of Štěpán, Gunár, Tei and Heinzel, and were fitted to your spectra.</p><ul>${runs.map(({ record }) => modelItem(record.model))}</ul>
<p>A model's evidence is how probable it makes the observation, averaged over its prior. So a model pays for every parameter that has to be tuned, and it pays more the wider that parameter's prior is. Each name links to that model's own report.</p>
${table(['Model', 'Δ\u00a0ln(evidence)', 'Probability', 'With priors half as wide', 'With priors twice as wide', 'Weight', 'Test of fit'], rows)}
<p class="quiet">The weight is a model's share of the combined result. It is the probability, unless the verdict says otherwise. The evidence of a model with many loosely fixed parameters can come out too low, by far more than its stated error. So a richer model that loses is not ruled out.</p>`;
}

function partRow({ name, model, verdict, off, estimate, shifts }: PartVerdict, declaring?: Model): Markup {
  const [moved, shift] = Object.entries(shifts).reduce((a, b) => (Math.abs(b[1]) > Math.abs(a[1]) ? b : a));
  const effect = `${quantityOf(moved).words} ${shift < 0 ? 'falls' : 'rises'} by ${Math.abs(shift).toFixed(1)}\u00a0sd`;
  return markup`<tr>${heading(name, markup`<code>${name}</code>`, declaring)}<td>${model}</td><td>${VERDICT_WORDS[verdict]}</td>${intervalCell(intervalOf(estimate))}<td>${off}</td><td class="remark">${effect}</td></tr>\n`;
}

export function partsTable({ comparison: { parts }, runs }: StoredComparison): Markup {
  if (parts.length === 0) return markup`<p>None of these models adds a part to the paper's spicules.</p>`;
  return markup`<p>The data <em>demand</em> a part if they favour having it by more than 10 to 1 within its model, and no more probable model does without it. They <em>cannot see</em> it if they hardly narrow its prior. Otherwise they <em>limit</em> it. That is no detection, even if the interval leaves out the value of no effect: quote only the end that lies further from that value, as a limit. The last column has the result that changes most by including the part, in that result's standard deviations.</p>
${table(
  ['Part', 'Model', 'The data', 'Median (90% interval)', 'No effect at', 'If it is included'],
  parts.map((part) => partRow(part, modelNamed(runs, part.model))),
)}`;
}
