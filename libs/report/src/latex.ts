import type { Summary } from '@spicule/inference';
import type { Run } from '@spicule/runs';
import { isThick, THICK_CAUTION } from './optical-thickness';
import { type ResultRow, resultRows, sourceName } from './results-table';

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

/** The end of a caption, so that the warnings travel with the numbers. */
export function formatCautions(summary: Summary): string {
  const codes = summary.warnings.map(({ code }) => code).join(', ');
  const thick = isThick(summary) ? `\n\\dag~Not reliable. ${THICK_CAUTION}` : '';
  const stalled = summary.warnings.some(({ code }) => code === 'stalled')
    ? ' It did not converge, so these values may be wrong.'
    : '';
  return codes && `\nThe fit gave these warnings: ${codes}.${stalled}${thick}`;
}

function formatRow(row: ResultRow): string {
  const { mean, spread, paper } = row;
  const cells = [
    formatName(row),
    formatUnit(row),
    spread ? `$${mean} \\pm ${spread.sd}$` : `$${mean}$`,
    spread ? `$${spread.q50}$ ($${spread.q05}$ to $${spread.q95}$)` : 'fixed',
    paper && `$${paper}$`,
  ];
  return `${cells.join(' & ')} \\\\`;
}

/** A table that needs no package. */
export function formatLatex({ summary, record }: Pick<Run, 'summary' | 'record'>): string {
  const { parameters, derived } = resultRows(summary, record.model);
  return String.raw`\begin{table*}
\centering
\caption{The spicule population inferred from ${escapeLatex(sourceName(record.inputs))}.
The last column has the values of \v{S}t\v{e}p\'an et al.\ for their own observation.${formatCautions(summary)}}
\label{tab:spicule-results}
\begin{tabular}{llccc}
\hline\hline
Quantity & Unit & Mean $\pm$ s.d. & Median (90\% interval) & Published \\
\hline
${parameters.map(formatRow).join('\n')}
\hline
${derived.map(formatRow).join('\n')}
\hline
\end{tabular}
\end{table*}
`;
}
