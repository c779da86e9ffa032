// What was measured of the instrument in a raster, and what was removed from the spectra.
import type { InstrumentView, Observation } from '@spicule/instrument';
import { extent, meanRow } from '@spicule/numerics';
import {
  COLOURS,
  curve,
  DASHED,
  DOTTED,
  type Figure,
  type Layer,
  line,
  type Panel,
  type Point,
} from '../drawing/figure';
import { HEIGHT_TIME_CAPTION, heightTimePanel } from './height-time';
import {
  heightTitle,
  INTENSITY_TITLE,
  inThousands,
  lineWindows,
  profileCurve,
  shownHeights,
  spectralPanel,
} from './spectral-panel';

type LimbView = NonNullable<InstrumentView['limb']>;

const HEIGHT_TITLE = 'Height above the visible limb (Mm)';
/** The panel of the limb spans this much on each side of the wings' edge. */
const LIMB_REACH_MM = 3;
const WINGS = { colour: COLOURS.blue, width: 1.6, label: 'mean of the far wings' };
const SCATTERED = { colour: COLOURS.vermilion, width: 1.4, dash: DASHED, label: 'scattered light' };

function limbPanel({ heightsMm, wings, edgeMm }: LimbView): Panel[] {
  const near = curve(heightsMm, inThousands(wings)).filter(
    ([heightMm]) => Math.abs(heightMm - edgeMm) < LIMB_REACH_MM,
  );
  if (near.length < 2) return [];
  const [, brightest] = extent(near.map(([, intensity]) => intensity));
  const upright = (heightMm: number): Point[] => curve([heightMm, heightMm], [0, brightest]);
  const layers = [
    line(near, WINGS),
    line(upright(edgeMm), { colour: COLOURS.ink, width: 1, label: "the wings' edge" }),
    line(upright(0), { colour: COLOURS.ink, width: 1, dash: DOTTED, label: 'the visible limb' }),
  ];
  return [
    { title: 'The limb', x: { title: HEIGHT_TITLE }, y: { title: INTENSITY_TITLE, zero: true }, layers },
  ];
}

function haloPanel({ heightsMm, wings, scattered, edgeMm }: LimbView): Panel[] {
  if (!scattered) return [];
  // Nearer than this, the core of the point-spread function still sees the disc.
  const inSky = (intensities: number[]): Point[] =>
    curve(heightsMm, inThousands(intensities)).filter(([heightMm]) => heightMm > edgeMm + 1);
  const layers = [line(inSky(wings), WINGS), line(inSky(scattered), SCATTERED)];
  return [
    {
      title: 'Above the limb',
      x: { title: HEIGHT_TITLE },
      y: { title: INTENSITY_TITLE, zero: true },
      layers,
    },
  ];
}

function driftPanel({ timesS, measuredA, correctedA }: NonNullable<InstrumentView['drift']>): Panel {
  const inTime = (shiftsA: number[]): Point[] => timesS.map((timeS, i) => [timeS / 60, 1000 * shiftsA[i]]);
  const layers: Layer[] = [
    {
      kind: 'points',
      points: inTime(measuredA),
      colour: COLOURS.sky,
      label: "the disc's lines in one exposure",
    },
    line(inTime(correctedA), { colour: COLOURS.green, width: 1.4, label: 'correction of the wavelengths' }),
  ];
  return {
    title: 'The wavelength scale',
    x: { title: 'Time since the start (min)' },
    y: { title: "Shift of the disc's lines (mÅ)", zero: true },
    layers,
  };
}

export function instrumentFigure({ limb, drift, heightTime }: InstrumentView = {}): Figure {
  const captions = [
    heightTime && HEIGHT_TIME_CAPTION,
    limb &&
      "The limb is found where the far wings of the line fall. Heights count from the visible limb, which lies below that edge. Above the limb the Sun is dark in the far wings, so all their light is the disc's, scattered by the telescope: the fitted curve should follow the measured one.",
    drift &&
      "Lines of the photosphere show the error of the header's wavelengths. Their mean is corrected. A drift of more than a pixel is followed in steps of whole pixels.",
  ];
  return {
    name: 'instrument',
    title: 'The instrument, as measured in the raster',
    caption: captions.filter(Boolean).join(' '),
    panels: [
      ...(heightTime ? heightTimePanel(heightTime) : []),
      ...(limb ? [...limbPanel(limb), ...haloPanel(limb)] : []),
      ...(drift ? [driftPanel(drift)] : []),
    ],
  };
}

export function scatteredLightFigure({ wavelengthsA, series, instrument }: Observation): Figure {
  const light = instrument?.scatteredLight;
  const panels = (light ? lineWindows(wavelengthsA) : []).flatMap((window) =>
    shownHeights(series).map((h) => {
      const removed = light?.nominal[h].map((nominal) => light.strength.value * nominal) ?? [];
      return spectralPanel(heightTitle(series[h].heightMm), window, [
        line(profileCurve(window, meanRow(series[h].profiles)), {
          colour: COLOURS.ink,
          width: 1.6,
          label: 'mean profile that is left',
        }),
        line(profileCurve(window, removed), SCATTERED),
      ]);
    }),
  );
  return {
    name: 'scattered-light',
    title: 'Scattered light',
    caption:
      'The light that was subtracted from every profile at each height, beside what is left. It comes from the disc, and from the spicules below and around that height. Where it rivals the signal, the result depends on this correction. Far from the line, what is left should be zero.',
    panels,
  };
}
