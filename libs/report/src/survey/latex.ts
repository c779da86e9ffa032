import type { Warning } from '@spicule/inference';
import { counted } from '@spicule/messages';
import { surveyedModel, type SurveyRow } from '@spicule/runs';
import { escapeLatex, labelOf } from '../latex';
import { formatRunsTable } from '../latex-runs';

/** An observation stands by its time and place, or if it has none, by its name. */
export function formatSurveyLatex(done: SurveyRow[]): string {
  const runs = done.map(({ name, date, place, estimates, quote, warnings }) => ({
    cells: [
      date?.slice(0, 16).replace('T', ' ') ?? escapeLatex(name),
      place ? `$${place.latitudeDeg.toFixed(1)}^\\circ$` : '',
    ],
    estimates,
    quote,
    warnings: warnings.map((code) => ({ code, message: '' }) as Warning),
  }));
  return formatRunsTable(
    {
      headings: [done.every(({ date }) => date) ? 'Start (UT)' : 'Observation', 'Latitude'],
      runs,
      model: surveyedModel(done),
    },
    {
      caption: `in ${counted(done.length, 'observation')}.`,
      label: labelOf(
        'survey',
        done.map(({ seed, settings }) => ({ ...settings, seed })),
      ),
      source: 'survey.csv',
    },
  );
}
