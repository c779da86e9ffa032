// Any figure as a table, with one point of one mark a row.
import { formatCsv, inert } from '@spicule/runs';
import { type Scaled, scaledAxes } from './axes';
import type { Figure, Layer, Panel, Point } from './figure';

const HEADER = ['panel', 'title', 'layer', 'label', 'mark', 'part', 'x', 'y', 'value'];

const short = (value: number): number => Number(value.toPrecision(7));

/** `part` counts the layer's separate lines or outlines. */
function pointsIn(layer: Layer): { at: Point; part?: number; value?: number; text?: string }[] {
  if (layer.kind === 'image') return layer.cells;
  if (layer.kind === 'text') return layer.texts;
  const parts = layer.kind === 'points' ? [layer.points] : layer.kind === 'lines' ? layer.lines : layer.rings;
  return parts.flatMap((points, part) => points.map((at) => ({ at, part })));
}

function describeAxis({ title, meaning, domain: [from, to], log }: Scaled): string {
  return `${title ?? meaning ?? 'no scale'} from ${short(from)} to ${short(to)}${log ? ' (logarithmic)' : ''}`;
}

function describePanel(panel: Panel, index: number): string[] {
  const [x, y] = scaledAxes(panel).map(describeAxis);
  const values = panel.layers.flatMap((layer) => (layer.kind === 'image' ? `value: ${layer.title}` : []));
  return [`x: ${x}`, `y: ${y}`, ...values].map((text) => `panel ${index + 1} ${text}`);
}

/** Comments give each panel's axes, with their units and limits. */
export function formatNumbers({ title, panels }: Figure): string {
  // A spreadsheet would split a comment at a comma, or open a cell at a quote.
  const comments = [`Spicule: ${title}`, ...panels.flatMap(describePanel)].map(
    (text) => `# ${inert(text.replace(/[,"]/g, ''))}\n`,
  );
  const rows = panels.flatMap((panel, p) =>
    panel.layers.flatMap((layer, l) =>
      pointsIn(layer).map(({ at, part = 0, value = NaN, text = layer.label ?? '' }) => [
        ...[p + 1, panel.title ?? '', l + 1, text, layer.kind, part + 1],
        ...[...at, value].map(short),
      ]),
    ),
  );
  return comments.join('') + formatCsv([HEADER, ...rows]);
}
