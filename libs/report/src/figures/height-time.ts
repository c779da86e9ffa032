// The line's light above the limb through the observation, with what was left out of the fit.
import type { InstrumentView } from '@spicule/instrument';
import { COLOURS, curve, DASHED, type Layer, type Panel } from '../drawing/figure';
import { edgesAround, image, IMAGE_FRAME, rectangle } from '../drawing/image';

export const HEIGHT_TIME_CAPTION =
  "Height against time shows the line's whole light above the limb. Spicules make a ragged band along the bottom. What stands far above it, such as a prominence or a macrospicule, is framed and left out, as are rows under a dark spot of the detector.";

export function heightTimePanel(view: NonNullable<InstrumentView['heightTime']>): Panel[] {
  const { minutes, heightsMm, intensities, events, footMm, isKept, spotsMm = [] } = view;
  if (minutes.length < 2 || heightsMm.length < 2) return [];
  const [xs, ys] = [edgesAround(minutes), edgesAround(heightsMm)];
  const [x, y] = [xs, ys].map((edges): [number, number] => [edges[0], edges[edges.length - 1]]);
  const halfStep = (x[1] - x[0]) / (2 * minutes.length);
  const frames = events.map(([from, to]) => {
    const during = [Math.max(x[0], from - halfStep), Math.min(x[1], to + halfStep)];
    const corners = rectangle(during, [Math.max(y[0], footMm ?? 0), y[1]]);
    return [...corners, corners[0]];
  });
  const spots = spotsMm
    .filter((heightMm) => heightMm > y[0])
    .map((heightMm) => curve(x, [heightMm, heightMm]));
  const marks: Extract<Layer, { kind: 'lines' }>[] = [
    {
      kind: 'lines',
      lines: frames,
      colour: COLOURS.vermilion,
      width: 2,
      ...(isKept ? { dash: DASHED, label: 'not spicules, but kept' } : { label: 'left out: not spicules' }),
    },
    { kind: 'lines', lines: spots, colour: COLOURS.purple, width: 1, label: 'left out: a dark spot' },
  ];
  const byHeight = heightsMm.map((_, h) => intensities.map((atTime) => atTime[h]));
  return [
    {
      title: 'Height against time',
      x: { title: 'Time since the first exposure (min)', domain: x },
      y: { title: 'Height above the limb (Mm)', domain: y },
      frame: IMAGE_FRAME,
      layers: [
        image(byHeight, { xs, ys }, 'Mg II k (10³ erg s⁻¹ cm⁻² sr⁻¹)'),
        ...marks.filter(({ lines }) => lines.length > 0),
      ],
    },
  ];
}
