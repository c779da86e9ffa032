// Panels are drawn once. The page lets them flow; a figure's own file has them tiled on one sheet.
import { range, sum } from '@spicule/numerics';
import { escapeMarkup } from '../page/markup';
import { COLOURS, type Figure, type Layer } from './figure';

/** SVG elements, and their extent in pixels. */
export interface Drawing {
  width: number;
  height: number;
  content: string;
}

export interface DrawnFigure extends Figure {
  drawings: Drawing[];
}

export const FONT = 'Helvetica, Arial, sans-serif';
/** A journal's column and its page. */
const PRINT_WIDTH_MM = { column: 88, page: 180 };
const KEY = { height: 20, swatch: 26, letter: 6.2, margin: 14 };

function swatchOf(layer: Exclude<Layer, { kind: 'image' }>): string {
  const { colour, width = 1.3, dash = [] } = layer;
  if (layer.kind === 'area') return `<rect y="5" width="22" height="10" fill="${colour}"/>`;
  if (layer.kind === 'points') return `<circle cx="11" cy="10" r="3" fill="${colour}"/>`;
  return `<path d="M0,10h22" stroke="${colour}" stroke-width="${Math.max(1, width)}" stroke-dasharray="${dash.join(' ') || 'none'}"/>`;
}

/** One entry for each label in the figure. */
export function keyOf({ panels }: Pick<Figure, 'panels'>): Drawing[] {
  const entries = new Map<string, string>();
  for (const layer of panels.flatMap(({ layers }) => layers))
    if (layer.kind !== 'image' && layer.label && !entries.has(layer.label))
      entries.set(layer.label, swatchOf(layer));
  return [...entries].map(([label, swatch]) => ({
    width: Math.ceil(KEY.swatch + KEY.letter * label.length + KEY.margin),
    height: KEY.height,
    content: `${swatch}<text x="${KEY.swatch}" y="14" font-family="${FONT}" font-size="12" fill="${COLOURS.ink}">${escapeMarkup(label)}</text>`,
  }));
}

function tile(rows: Drawing[][]): Drawing {
  const parts: string[] = [];
  let [width, top] = [0, 0];
  for (const row of rows) {
    let left = 0;
    for (const drawing of row) {
      parts.push(`<g transform="translate(${left},${top})">${drawing.content}</g>`);
      left += drawing.width;
    }
    width = Math.max(width, left);
    top += Math.max(0, ...row.map(({ height }) => height));
  }
  return { width, height: top, content: parts.join('\n') };
}

function wrap(drawings: Drawing[], width: number): Drawing[][] {
  const rows: Drawing[][] = [[]];
  for (const drawing of drawings) {
    if (sum([...rows[rows.length - 1], drawing].map((neighbour) => neighbour.width)) > width) rows.push([]);
    rows[rows.length - 1].push(drawing);
  }
  return rows;
}

export function columnCount(panels: number): number {
  return panels === 4 ? 2 : Math.min(3, panels);
}

export function tilePanels({ drawings, rows }: DrawnFigure): Drawing {
  const columns = columnCount(drawings.length);
  const counts = rows ?? range(Math.ceil(drawings.length / columns)).map(() => columns);
  const waiting = [...drawings];
  return tile(counts.map((count) => waiting.splice(0, count)));
}

/** A file that stands alone, in vectors and live text, as wide as a journal prints it. */
export function formatSvg(figure: DrawnFigure): string {
  const panels = tilePanels(figure);
  const indent = { width: KEY.margin, height: 0, content: '' };
  const key = wrap(keyOf(figure), panels.width - indent.width).map((row) => [indent, ...row]);
  const { width, height, content } = tile([[panels], ...key]);
  const widthMm = width < 450 ? PRINT_WIDTH_MM.column : PRINT_WIDTH_MM.page;
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="${widthMm}mm" height="${((widthMm * height) / width).toFixed(1)}mm" viewBox="0 0 ${width} ${height}">
<title>${escapeMarkup(figure.title)}</title>
<desc>${escapeMarkup(figure.caption)}</desc>
<rect width="${width}" height="${height}" fill="white"/>
${content}
</svg>
`;
}
