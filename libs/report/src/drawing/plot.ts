// One panel, as Vega-Lite, to SVG.
import { sha256 } from '@spicule/runs';
import * as vega from 'vega';
import { compile, type Config, type TopLevelSpec } from 'vega-lite';
import { inset, type Scaled, scaledAxes, scaleOf, ticksOf } from './axes';
import { COLOURS, FRAME, type Panel, type Point } from './figure';
import { type Drawing, FONT } from './sheet';

type Unit = Extract<TopLevelSpec, { layer: unknown }>['layer'][number];

const CONFIG: Config = {
  aria: false,
  font: FONT,
  view: { stroke: COLOURS.ink, strokeWidth: 0.7 },
  axis: {
    grid: false,
    domain: false,
    tickColor: COLOURS.ink,
    tickSize: 4,
    tickWidth: 0.7,
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    labelFlush: false,
    labelOverlap: false,
  },
  legend: { titleFontWeight: 'normal', titleFontSize: 11, labelFontSize: 11, titleLimit: 0 },
};
/** Pixels that a tick's label needs along its axis. */
const TICK_ROOM = { x: 38, y: 27 };

function channel(field: 'x' | 'y', axis: Scaled, { width, height, padding } = FRAME): object {
  const small = width < FRAME.width / 2;
  const most = small ? 3 : Math.floor((field === 'x' ? width : height) / TICK_ROOM[field]);
  const layout =
    field === 'x'
      ? { titleY: padding.bottom - 18, ...(small && { labelAngle: -45 }) }
      : { titleX: 16 - padding.left };
  return {
    field,
    type: 'quantitative',
    scale: { domain: axis.domain, nice: false, ...(axis.log ? { type: 'log' } : { zero: false }) },
    axis:
      axis.title === undefined
        ? null
        : {
            title: axis.title,
            values: ticksOf(axis, small ? inset(axis, axis.domain) : axis.domain, most),
            labelExpr: "format(datum.value, '~g')",
            ...layout,
          },
  };
}

function unitsOf({ layers, frame = FRAME }: Panel, x: Scaled, y: Scaled): Unit[] {
  const share = (axis: Scaled, value: number): number => {
    const [low, high, place] = [...axis.domain, value].map(scaleOf(axis).to);
    return Math.min(1, Math.max(0, (place - low) / (high - low)));
  };
  const pixel = (point: Point): string =>
    `${(frame.width * share(x, point[0])).toFixed(2)},${(frame.height * (1 - share(y, point[1]))).toFixed(2)}`;
  // Vega-Lite has no polygons, but a symbol of size 4 draws its path pixel for pixel.
  const outline = (rings: Point[][]): string =>
    rings.map((ring) => `M${ring.map(pixel).join('L')}Z`).join('') || 'M0,0';
  const symbol = { type: 'point', size: 4, filled: true, opacity: 1 } as const;
  const origin = {
    x: { value: 0 },
    y: { value: 0 },
    shape: { field: 'path', type: 'nominal', scale: null },
  } as const;
  const rows = (points: Point[], extra = {}): object[] =>
    points.map(([x, y], order) => ({ x, y, order, ...extra }));

  return layers.map((layer): Unit => {
    if (layer.kind === 'image') {
      const legend = {
        title: layer.title,
        titleOrient: 'right',
        gradientLength: frame.height,
        gradientThickness: 9,
        offset: 6,
        tickCount: 4,
      } as const;
      return {
        data: { values: layer.levels.map(({ value, rings }) => ({ value, path: outline(rings) })) },
        mark: symbol,
        encoding: {
          ...origin,
          color: { field: 'value', type: 'quantitative', scale: { type: 'sqrt', scheme: 'cividis' }, legend },
        },
      };
    }
    const { colour: color, width = 1.3, dash, opacity = 1 } = layer;
    switch (layer.kind) {
      case 'area':
        return {
          data: { values: [{ path: outline(layer.rings) }] },
          mark: { ...symbol, color, opacity },
          encoding: origin,
        };
      case 'points':
        return { data: { values: rows(layer.points) }, mark: { type: 'circle', color, opacity, size: 24 } };
      case 'text':
        return {
          data: { values: layer.texts.flatMap(({ at, text }) => rows([at], { text })) },
          mark: {
            type: 'text',
            color,
            align: layer.align,
            baseline: 'bottom',
            dx: layer.align === 'left' ? 3 : -3,
            dy: -1,
            fontSize: 10,
          },
          encoding: { text: { field: 'text' } },
        };
      case 'lines':
        return {
          data: { values: layer.lines.flatMap((points, group) => rows(points, { group })) },
          mark: {
            type: 'line',
            color,
            opacity,
            strokeWidth: width,
            strokeJoin: 'round',
            clip: true,
            ...(dash && { strokeDash: dash }),
          },
          encoding: {
            detail: { field: 'group', type: 'nominal' },
            order: { field: 'order', type: 'quantitative' },
          },
        };
    }
  });
}

function specOf(panel: Panel): TopLevelSpec {
  const { frame = FRAME, title } = panel;
  const [x, y] = scaledAxes(panel);
  // An empty layer keeps the axes where all the others are drawn in pixels.
  const blank: Unit = { data: { values: [] }, mark: 'circle' };
  const units = unitsOf(panel, x, y);
  // Vega would place its own title by the labels' extent, which it cannot measure without a canvas.
  if (title) {
    units.push({
      data: { values: [{}] },
      mark: {
        type: 'text',
        text: title,
        align: 'left',
        baseline: 'bottom',
        fontSize: 12,
        fontWeight: 'bold',
        color: COLOURS.ink,
      },
      encoding: { x: { value: 0 }, y: { value: -5 } },
    });
  }
  return {
    ...frame,
    autosize: 'none',
    background: 'transparent',
    config: CONFIG,
    encoding: { x: channel('x', x, frame), y: channel('y', y, frame) },
    layer: panel.layers.every(({ kind }) => kind === 'area' || kind === 'image') ? [...units, blank] : units,
  };
}

/** Vega numbers its clip paths through the whole process. Named after their panel, they are the same in any. */
function withSteadyIds(svg: string): string {
  const ID = /(?<= id="|"url\(#)clip\d+/g;
  const ids = [...new Set(svg.match(ID))];
  const panel = sha256(svg.replace(ID, '')).slice(0, 8);
  return svg.replace(ID, (id) => `clip-${panel}-${ids.indexOf(id)}`);
}

export async function plot(panel: Panel): Promise<Drawing> {
  const { width, height, padding } = panel.frame ?? FRAME;
  const failures: unknown[] = [];
  // Vega logs its errors and draws on, which would leave a panel silently empty.
  const logger = vega.logger(vega.Error, undefined, (_method, _level, causes) => failures.push(...causes));
  const view = new vega.View(vega.parse(compile(specOf(panel)).spec), { renderer: 'none', logger });
  const svg = await view.toSVG();
  view.finalize();
  if (failures.length > 0) throw new Error(`Vega could not draw a panel: ${failures.join('; ')}`);
  const content = withSteadyIds(svg)
    .replace(/^<svg[^>]*>|<\/svg>$/g, '')
    .replace(
      /<path class="(?:back|fore)ground"[^>]*d="(?:M0,0h0v0h0Z|M0.5,0.5h0v0h0Z|)"[^>]*\/>| (?:class|role|aria-\w+|pointer-events)="[^"]*"/g,
      '',
    )
    .replace(/ d="[^"]*"/g, (path) => path.replace(/(\.\d\d)\d+/g, '$1'))
    // Some converters drop an ordinary space at the start of a tspan.
    .replaceAll('} ', '}\u00a0')
    .replace(/_\{([^}<]*)\}([^<_]*)/g, '<tspan dy="3" font-size="9px">$1</tspan><tspan dy="-3">$2</tspan>');
  return {
    width: width + padding.left + padding.right,
    height: height + padding.top + padding.bottom,
    content,
  };
}
