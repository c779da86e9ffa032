// How the spectra change in time, observed and predicted.
import type { ChangeCheck } from '@spicule/inference';
import { ANGSTROM_PER_KMS } from '@spicule/model';
import { extent } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
import type { Figure, Panel } from '../drawing/figure';
import { brightestOf, edgesAround, image, IMAGE_FRAME } from '../drawing/image';
import { bandLayers } from './checks';
import { heightTitle, INTENSITY_TITLE } from './spectral-panel';

const FEATURES = {
  brightness: { words: 'Brightness', axis: 'rms change of ln intensity', scale: 1 },
  shift: { words: 'Doppler shift', axis: 'rms change (km/s)', scale: 1 / ANGSTROM_PER_KMS },
  profile: { words: 'Profile', axis: 'rms change, compressed', scale: 1 },
};
/** In cadences. A longer wait for the next exposure is left blank. */
const LEAST_GAP = 2.5;

function timePanels({ stretch, lagsS: [cadenceS] }: ChangeCheck): Panel[] {
  const { heightMm, timesS, offsetsA, observed, replicate } = stretch;
  if (offsetsA.length < 2) return [];
  const edgesS = [timesS[0]];
  const rows = timesS.flatMap((timeS, row) => {
    const nextS = timesS[row + 1] ?? timeS + cadenceS;
    const endsInGap = nextS - timeS > LEAST_GAP * cadenceS;
    edgesS.push(...(endsInGap ? [timeS + cadenceS, nextS] : [nextS]));
    return endsInGap ? [row, undefined] : [row];
  });
  const edges = { xs: edgesAround(offsetsA), ys: edgesS.map((edgeS) => (edgeS - timesS[0]) / 60) };
  const brightest = brightestOf([...observed, ...replicate]);
  return Object.entries({ Observed: observed, Replicate: replicate }).map(([title, intensities]) => ({
    title: `${title}, ${heightTitle(heightMm)}`,
    x: { title: 'Mg II k: λ − λ_{0} (Å)', domain: extent(edges.xs) },
    y: { title: 'Time (min)', domain: extent(edges.ys) },
    frame: IMAGE_FRAME,
    layers: [
      image(
        rows.map((row) => (row === undefined ? offsetsA.map(() => null) : intensities[row])),
        edges,
        INTENSITY_TITLE,
        brightest,
      ),
    ],
  }));
}

export function timeFigure({ diagnostics: { change } }: Run): Figure {
  return {
    name: 'time',
    title: 'Time against wavelength',
    caption:
      'The first exposures at one height, beside those of a replicate from the posterior. Its spicules are others, so compare the texture: how long a streak lasts, and how it swings.',
    panels: change ? timePanels(change) : [],
  };
}

function lagPanels({ lagsS, curves }: ChangeCheck): Panel[] {
  return curves.map(({ feature, heightsMm, ...band }) => {
    const { words, axis, scale } = FEATURES[feature];
    const heights = [...new Set(extent(heightsMm))].map((heightMm) => heightMm.toFixed(1)).join(' to ');
    return {
      title: `${words}, ${heights} Mm`,
      x: { title: 'Lag (s)', zero: true },
      y: { title: axis, zero: true },
      layers: bandLayers(lagsS, band, (values) => values.map((value) => scale * value)),
    };
  });
}

export function changeFigure({ diagnostics: { change } }: Run): Figure {
  return {
    name: 'change',
    title: 'Change against lag, observed and predicted',
    caption:
      'How much two exposures at one place differ, by the time between them. The brightness changes as spicules come and go, and levels off after a lifetime or two. Swinging spicules change the shift and the profile sooner. At the shortest lags the curves end in the noise.',
    panels: change ? lagPanels(change) : [],
  };
}
