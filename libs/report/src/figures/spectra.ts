// Observed and synthetic line profiles.
import type { Observation, SlitView } from '@spicule/instrument';
import { dot, meanRow, range } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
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
import { edgesAround, image, IMAGE_FRAME } from '../drawing/image';
import {
  heightTitle,
  INTENSITY_TITLE,
  type LineWindow,
  lineWindows,
  profileCurve,
  shownHeights,
  spectralPanel,
  wavelengthAxis,
} from './spectral-panel';

const MOST_SLIT_ROWS = 200;
const COMPONENT_STYLES = [
  { colour: COLOURS.blue, width: 2 },
  { colour: COLOURS.vermilion, dash: DASHED },
  { colour: COLOURS.green, dash: DOTTED },
];

function slitImage(slit: SlitView, offsetsA: number[]): Layer {
  const kept = range(slit.heightsMm.length).filter(
    (row) => row % Math.ceil(slit.heightsMm.length / MOST_SLIT_ROWS) === 0,
  );
  const edges = { xs: edgesAround(offsetsA), ys: edgesAround(kept.map((row) => slit.heightsMm[row])) };
  return image(
    kept.map((row) => slit.intensities[row]),
    edges,
    INTENSITY_TITLE,
  );
}

function slitPanel(slit: SlitView, { wavelengthsA, series }: Observation): Panel {
  const [window] = lineWindows(wavelengthsA);
  const x = wavelengthAxis(window);
  const domain: [number, number] = [slit.heightsMm[0], slit.heightsMm[slit.heightsMm.length - 1]];
  const across = (heightMm: number): Point[] => curve(x.domain, [heightMm, heightMm]);
  const limb: Layer[] = [
    line(across(0), { colour: 'white', dash: DASHED }),
    { kind: 'text', texts: [{ at: [x.domain[0], 0], text: 'limb' }], colour: 'white', align: 'left' },
  ];
  return {
    title: 'Along the slit',
    x,
    y: { title: 'Height above the limb (Mm)', domain },
    frame: IMAGE_FRAME,
    layers: [
      slitImage(slit, window.offsetsA),
      {
        kind: 'lines',
        lines: shownHeights(series).map((h) => across(series[h].heightMm)),
        colour: 'white',
        width: 0.8,
      },
      ...(domain[0] < 0 ? limb : []),
    ],
  };
}

export function observationFigure(observation: Observation): Figure {
  const { wavelengthsA, series, slit } = observation;
  const panels = lineWindows(wavelengthsA).flatMap((window) =>
    shownHeights(series).map((h) => {
      const { heightMm, profiles } = series[h];
      return spectralPanel(`${heightTitle(heightMm)}, ${profiles.length} profiles`, window, [
        line(profileCurve(window, profiles[0]), {
          colour: COLOURS.sky,
          width: 1,
          label: 'first profile',
        }),
        line(profileCurve(window, meanRow(profiles)), {
          colour: COLOURS.ink,
          width: 1.6,
          label: 'mean of all profiles',
        }),
      ]);
    }),
  );
  const along = slit
    ? 'One exposure along the slit, with the limb dashed and the chosen heights as solid lines. Then the'
    : 'The';
  return {
    name: 'observation',
    title: 'The spectra',
    caption: `${along} spectra at each height h above the visible limb. Wavelengths are in vacuum.`,
    panels: [...(slit ? [slitPanel(slit, observation)] : []), ...panels],
  };
}

export function eigenprofilesFigure({ observation: { wavelengthsA, series }, diagnostics }: Run): Figure {
  const [window] = lineWindows(wavelengthsA);
  const panels = shownHeights(series).map((h): Panel => {
    const average = meanRow(series[h].profiles);
    const layers = diagnostics.eigenprofiles[h].slice(0, COMPONENT_STYLES.length).map((axis, k) => {
      // An eigenvector's sign is arbitrary.
      const sign = dot(axis, average) < 0 ? -1 : 1;
      return line(
        curve(
          window.offsetsA,
          window.pick(axis).map((value) => sign * value),
        ),
        { ...COMPONENT_STYLES[k], label: `component ${k + 1}` },
      );
    });
    return {
      ...spectralPanel(heightTitle(series[h].heightMm), window, layers),
      y: { title: 'Eigenprofile (unit norm)' },
    };
  });
  return {
    name: 'eigenprofiles',
    title: 'Eigenprofiles',
    caption:
      'The first three principal components of the observed profiles at each height: the main ways in which one profile differs from another. Where the line is faint they are mostly noise.',
    panels,
  };
}

function syntheticLayers(window: LineWindow, noisy: number[], clean: number[]): Layer[] {
  return [
    line(profileCurve(window, noisy), {
      colour: COLOURS.sky,
      width: 1,
      label: 'synthetic, with noise',
    }),
    line(profileCurve(window, clean), {
      colour: COLOURS.ink,
      width: 1.5,
      label: 'synthetic, without noise',
    }),
  ];
}

export function bestFitFigure({
  observation: { wavelengthsA, series },
  diagnostics: { bestFit },
}: Run): Figure {
  const [window] = lineWindows(wavelengthsA);
  return {
    name: 'best-fit',
    title: 'Best-fit profiles',
    caption:
      'One simulated set of spicules from the best-fit population, seen through the instrument at each height. It should look like an observed profile in kind, but it is not fitted to any one of them.',
    panels: shownHeights(series).map((h) => {
      const { heightMm, noisy, clean } = bestFit.profiles[h];
      return spectralPanel(heightTitle(heightMm), window, syntheticLayers(window, noisy[0], clean[0]));
    }),
  };
}

export function mShapesFigure({ observation: { wavelengthsA }, diagnostics: { bestFit } }: Run): Figure {
  const [window] = lineWindows(wavelengthsA);
  const { heightMm, noisy, clean } = bestFit.low;
  return {
    name: 'm-shapes',
    title: 'Profiles 2″ above the chromosphere',
    caption:
      'Simulated sets of spicules from the best-fit population, low down, where a ray crosses the most spicules. A central reversal, or M-shape, appears when spicules in front, with a lower source function, absorb the light of those behind.',
    panels: noisy.map((profile, i) =>
      spectralPanel(
        `Forest ${i + 1}, ${heightTitle(heightMm)}`,
        window,
        syntheticLayers(window, profile, clean[i]),
      ),
    ),
  };
}
