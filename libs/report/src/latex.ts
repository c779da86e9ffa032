import { NOT_MEASURED, type Summary, type Warning } from '@spicule/inference';
import { pixelsByLine } from '@spicule/model';
import { type Run, type RunRecord, sha256 } from '@spicule/runs';
import { describePlace, describeTime } from './circumstances';
import { isThick } from './optical-thickness';
import { type ResultRow, resultRows, sourceName } from './results-table';

const DEGREE = '$^\\circ$';
/** The fields of a run's record that tell it from another. */
const LABELLED = ['observationSha256', 'illuminationSha256', 'model', 'priors', 'method', 'seed'] as const;
const COMMANDS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': "''",
  '`': '\\`{}',
};

/** Any text as LaTeX that prints it. Accents are dropped, and what pdfLaTeX may lack becomes a question mark. */
export function escapeLatex(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\s+/g, ' ')
    .replace(/[^ -~]/gu, '?')
    .replace(/[\\~^<>|"`{}$&#%_]/g, (character) => COMMANDS[character] ?? `\\${character}`);
}

export function formatUnit({ unit, exponent }: Pick<ResultRow, 'unit' | 'exponent'>): string {
  if (unit === '°') return DEGREE;
  const factors = unit.split(' ').map((factor) =>
    factor
      .split(/(Å|[⁻⁰¹²³⁴-⁹]+)/)
      .map((piece, i) =>
        i % 2 === 0
          ? escapeLatex(piece)
          : piece === 'Å'
            ? '\\AA{}'
            : `$^{${piece.normalize('NFKD').replace('−', '-')}}$`,
      )
      .join(''),
  );
  return [exponent === 0 ? '' : `$10^{${exponent}}$`, ...factors].filter(Boolean).join('\\,');
}

export function formatName({
  words,
  latex,
  spoiled,
}: Pick<ResultRow, 'words' | 'latex' | 'spoiled'>): string {
  return `${escapeLatex(words)}${latex && ` $${latex}$`}${spoiled ? ' \\dag' : ''}`;
}

/** What a reader of a paper must know. The other warnings are for whoever made the fit. */
const PRINTED_WARNINGS: Partial<Record<Warning['code'], string>> = {
  stalled: 'The fit did not converge, so these values may be wrong.',
  'model-mismatch':
    'The model does not reproduce the spectra, so these values may be off by more than their intervals.',
  'rival-solution': 'The intervals span several separate solutions.',
  'doubtful-spectra': 'The spectra have instrumental faults that were not corrected.',
  unconstrained: 'Some parameters are set mainly by their priors.',
  'prior-edge': 'Some parameters reach the edge of their priors.',
  'low-ess': 'The intervals rest on few independent samples.',
};

/** The end of a caption, so that the warnings travel with the numbers. */
export function formatCautions(summary: Pick<Summary, 'warnings'>): string {
  const sentences = new Set(summary.warnings.flatMap(({ code }) => PRINTED_WARNINGS[code] ?? []));
  const footnote = isThick(summary) ? ['\\dag~Not reliable, as single spicules may be optically thick.'] : [];
  return [...sentences, ...footnote].map((sentence) => `\n${sentence}`).join('');
}

/** As a caption goes on after "The spicule population". */
export function formatSubject({ record, observation }: Pick<Run, 'record' | 'observation'>): string {
  const seen = record.observation;
  const heightsMm = observation.series.flatMap(({ heightMm, besideMm }) =>
    besideMm === undefined ? heightMm.toFixed(1) : [],
  );
  const heights =
    heightsMm.length > 1
      ? `${heightsMm.length} heights from ${heightsMm[0]} to ${heightsMm.at(-1)}`
      : `a height of ${heightsMm[0]}`;
  const lines = pixelsByLine(observation.wavelengthsA)
    .map(({ line }) => line.name)
    .reverse();
  const spectra = `Mg~\\textsc{ii} ${lines.join(' and ')} spectra at ${heights}\\,Mm`;
  if (!seen) return `inferred from ${spectra}`;
  const obsid = seen.obsid ? ` (OBSID ${escapeLatex(seen.obsid)})` : '';
  return `above ${describePlace(seen).replace('° ', `${DEGREE}\\,`)}, on ${describeTime(seen)},\ninferred from IRIS ${spectra}${obsid}`;
}

/** The same for the same fits, wherever they lie, and different for any others. */
export function labelOf(kind: string, records: Partial<RunRecord>[]): string {
  const fits = records.map((record) => LABELLED.map((key) => record[key]));
  return `tab:spicule-${kind}-${sha256(JSON.stringify(fits)).slice(0, 6)}`;
}

export const formatCells = (cells: string[]): string => `${cells.join(' & ')} \\\\`;

export interface LatexTable {
  /** It goes on after "The spicule population". */
  caption: string;
  label: string;
  /** Plain text, for a comment. */
  source: string;
  /** One letter for each. */
  columns: string;
  /** Rows, with a rule between the blocks. The first is the head. */
  blocks: string[][];
}

/** A table that needs no package. */
export function formatTable({ caption, label, source, columns, blocks }: LatexTable): string {
  return String.raw`\begin{table*}
\centering
\caption{The spicule population ${caption}}
\label{${label}}
% From ${escapeLatex(source)}
\small\tabcolsep=3pt
\begin{tabular}{${columns}}
\hline\hline
${blocks.map((rows) => rows.join('\n')).join('\n\\hline\n')}
\hline
\end{tabular}
\end{table*}
`;
}

export const formatLimit = (limit: string): string => (limit === NOT_MEASURED ? limit : `$${limit}$`);

function formatRow(row: ResultRow): string {
  const { mean, spread, paper, limit } = row;
  const values = spread
    ? [`$${mean} \\pm ${spread.sd}$`, `$${spread.q50}$ ($${spread.q05}$ to $${spread.q95}$)`]
    : [`$${mean}$`, 'fixed'];
  return formatCells([
    formatName(row),
    formatUnit(row),
    ...(limit ? ['', formatLimit(limit)] : values),
    paper && `$${paper}$`,
  ]);
}

function formatWeights({ models }: Summary): string {
  const weights = models?.map(({ name, weight }) => `${weight.toFixed(2)} for ${escapeLatex(name)}`);
  return weights ? `\nTwo models were fitted, with the weights ${weights.join(' and ')}.` : '';
}

export function formatLatex(run: Pick<Run, 'summary' | 'record' | 'observation'>): string {
  const { summary, record } = run;
  const { leading, others } = resultRows(summary, record.model);
  const head = formatCells(['Quantity', 'Unit', 'Mean $\\pm$ s.d.', 'Median (90\\% interval)', 'Published']);
  return formatTable({
    caption: String.raw`${formatSubject(run)}.
The values are those of the posterior, with central credible intervals or 99\% limits. The main results come first.${formatWeights(summary)}
The last column has the values of \v{S}t\v{e}p\'an et al.\ for their own observation.${formatCautions(summary)}`,
    label: labelOf('results', [record]),
    source: sourceName(record.inputs),
    columns: 'llccc',
    blocks: [[head], leading.map(formatRow), others.map(formatRow)],
  });
}
