// What a figure is, as plain data. plot.ts turns its panels into Vega-Lite, and numbers.ts into a table.
import type { FigureName } from '@spicule/runs';

export type Point = [x: number, y: number];

/** From Okabe and Ito's palette for colour-blind readers. Lines that share a panel also differ in dash or width. */
export const COLOURS = {
  blue: '#0072b2',
  sky: '#56b4e9',
  pale: '#c4e1f4',
  vermilion: '#d55e00',
  orange: '#e69f00',
  green: '#009e73',
  purple: '#cc79a7',
  ink: '#1a1a1a',
  grey: '#9a9a9a',
};
export const DASHED = [5, 3];
export const DOTTED = [1.5, 2];

export interface Style {
  colour: string;
  width?: number;
  dash?: number[];
  opacity?: number;
  /** Names the layer in the figure's key. */
  label?: string;
}

export type Layer =
  | (Style & { kind: 'lines'; lines: Point[][] })
  | (Style & { kind: 'points'; points: Point[] })
  /** Filled outlines. A ring that turns the other way is a hole. */
  | (Style & { kind: 'area'; rings: Point[][] })
  /** Areas, later ones on top, coloured by a value that a bar explains. */
  | {
      kind: 'image';
      levels: { value: number; rings: Point[][] }[];
      /** What the levels were drawn from, at the middle of each cell. */
      cells: { at: Point; value: number }[];
      title: string;
      label?: undefined;
    }
  | (Style & { kind: 'text'; texts: { at: Point; text: string }[]; align: 'left' | 'right' });

export interface Axis {
  /** `_{…}` is a subscript. An axis without a title has no labels either. */
  title?: string;
  /** For the figure's numbers: what an axis without a title measures. */
  meaning?: string;
  /** By default, that of the data with a margin. */
  domain?: [number, number];
  /** The default domain takes in zero. */
  zero?: boolean;
  log?: boolean;
  whole?: boolean;
}

export interface Frame {
  width: number;
  height: number;
  padding: { left: number; right: number; top: number; bottom: number };
}

export interface Panel {
  title?: string;
  x: Axis;
  y: Axis;
  layers: Layer[];
  frame?: Frame;
}

export interface Figure {
  name: FigureName;
  title: string;
  caption: string;
  panels: Panel[];
  /** Panels in each row, where the arrangement has a meaning. Otherwise they flow to fit the page. */
  rows?: number[];
}

export const FRAME: Frame = {
  width: 228,
  height: 168,
  padding: { left: 58, right: 14, top: 24, bottom: 42 },
};

export function curve(xs: ArrayLike<number>, ys: ArrayLike<number>): Point[] {
  return Array.from(xs, (x, i) => [x, ys[i]]);
}

export function line(points: Point[], style: Style): Layer {
  return { kind: 'lines', lines: [points], ...style };
}

export function band(xs: number[], { low, high }: { low: number[]; high: number[] }, style: Style): Layer {
  return { kind: 'area', rings: [[...curve(xs, low), ...curve(xs, high).reverse()]], ...style };
}

/** The outline of a histogram, from and to zero. */
export function steps(edges: number[], heights: number[]): Point[] {
  return edges.flatMap((edge, i): Point[] => [
    [edge, heights[i - 1] ?? 0],
    [edge, heights[i] ?? 0],
  ]);
}

export function lettered(panels: Panel[]): Panel[] {
  return panels.map((panel, i) => ({ ...panel, title: `${String.fromCharCode(65 + i)}. ${panel.title}` }));
}
