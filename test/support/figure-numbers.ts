// Reads a figure's CSV as a user would, and holds it against the paths of its SVG.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '@spicule/numerics';
import { csvRows } from './survey';

/** Paths are cut after two decimals. */
const PIXEL_TOLERANCE = 0.03;
const MARKS = {
  lines: /<path d="([^"]*)"[^>]* stroke-linejoin/g,
  area: /<path transform="translate\(0,0\)" d="([^"]*Z)" fill="#/g,
  points: /<path transform="translate\(([^)]*)\)" d="M2\.44,0A/g,
  image: /<path transform="translate\(0,0\)" d="([^"]*Z)" fill="rgb/g,
};

const numbersIn = (path: string): number[] => (path.match(/-?[\d.]+(e-?\d+)?/g) ?? []).map(Number);

/** The share of the way along an axis, by the comment that describes it. */
function scaleOf(csv: string, panel: number, axis: string): (value: string) => number {
  const [, from, to, log] = RegExp(`^# panel ${panel} ${axis}: .+ from (\\S+) to (\\S+)( \\(log)?`, 'm').exec(
    csv,
  );
  const place = (value: string) => (log ? Math.log(Number(value)) : Number(value));
  return (value) => (place(value) - place(from)) / (place(to) - place(from));
}

function checkFigure(path: string): void {
  const [svg, csv] = ['svg', 'csv'].map((ending) => readFileSync(`${path}.${ending}`, 'utf8'));
  const rows = groupBy(csvRows(csv.replace(/^#.*\n/gm, '')), ({ panel }) => Number(panel));
  const [, ...panels] = svg.split(/<path d="M[\d.]+,[\d.]+(?=h[\d.]+v[\d.]+h[^>]* stroke="#1a1a1a")/);
  expect([path, [...rows.keys()]]).toEqual([path, panels.map((_, p) => p + 1)]);
  panels.forEach((drawn, p) => {
    const [width, height] = numbersIn(drawn.slice(0, 20));
    const [x, y] = ['x', 'y'].map((axis) => scaleOf(csv, p + 1, axis));
    for (const [mark, pattern] of Object.entries(MARKS)) {
      const paths = [...drawn.matchAll(pattern)].map(([, points]) => points);
      const listed = rows.get(p + 1).filter((row) => row.mark === mark);
      const within = (share: number) => (mark === 'area' ? Math.min(1, Math.max(0, share)) : share);
      const pixelOf = (row) => [width * within(x(row.x)), height * (1 - within(y(row.y)))];
      if (mark === 'image' && listed.length > 0) {
        const [u, v] = pixelOf(listed.reduce((a, b) => (Number(b.value) > Number(a.value) ? b : a)));
        const boxes = paths.at(-1).split('Z').map(numbersIn);
        expect(boxes.some((box) => box[0] < u && u < box[4] && box[5] < v && v < box[1])).toBe(true);
        continue;
      }
      const [found, expected] = [paths.flatMap(numbersIn), listed.flatMap(pixelOf)];
      const misses = expected.filter((pixel, i) => !(Math.abs(pixel - found[i]) < PIXEL_TOLERANCE));
      expect([path, p + 1, mark, found.length, misses]).toEqual([path, p + 1, mark, expected.length, []]);
    }
  });
}

/** Each figure's CSV in a result's folder gives back the marks of its SVG. */
export function expectNumbersOfFigures(folder: string): void {
  const names = readdirSync(join(folder, 'figures')).filter((name) => name.endsWith('.svg'));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) checkFigure(join(folder, 'figures', name.replace(/\.svg$/, '')));
}
