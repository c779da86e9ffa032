// Whether the model fits, the sampler converged and the error bars hold.
import {
  type Band,
  type Calibration,
  FEATURE_NAMES,
  type FeatureName,
  type PredictiveCheck,
} from '@spicule/inference';
import { range, sum } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
import {
  type Axis,
  band,
  COLOURS,
  curve,
  DASHED,
  type Figure,
  type Layer,
  line,
  type Panel,
  type Point,
  steps,
} from '../drawing/figure';
import { heightTitle, inThousands, lineWindows, shownHeights, spectralPanel } from './spectral-panel';

type Test = PredictiveCheck['tests'][number];

const FEATURE_AXES: Record<FeatureName, Axis> = {
  intensity: { title: '∫I dλ (10³ erg s⁻¹ cm⁻² sr⁻¹)' },
  width: { title: 'Line width, rms (Å)' },
  centroid: { title: 'Centroid shift (Å)' },
  peaks: { title: 'Number of peaks', whole: true },
  reversal: { title: 'Relative depth of reversal' },
};
export const FEATURE_WORDS: Record<Test['feature'], string> = {
  mean_profile: 'Mean profile',
  intensity: 'Intensity',
  width: 'Width',
  centroid: 'Centroid',
  peaks: 'Peaks',
  reversal: 'Reversal',
};

const marked = (title: string, { failed }: Test): string => (failed ? `${title}: FAILS` : title);

/** Where the line is too faint, a feature is zero in nearly all profiles. */
const isTelling = ({ failed, observed }: Test): boolean => failed || new Set(observed).size > 1;

function comparison(xs: number[], test: Test, pick = (values: number[]) => values): Layer[] {
  const scaled =
    test.feature === 'intensity' || test.feature === 'mean_profile'
      ? inThousands
      : (values: number[]) => values;
  return bandLayers(xs, test, (values) => scaled(pick(values)));
}

/** The observed curve over the replicates' band. */
export function bandLayers(xs: number[], curves: Band, shown: (values: number[]) => number[]): Layer[] {
  const [observed, low, median, high] = [curves.observed, curves.low, curves.median, curves.high].map(shown);
  return [
    band(xs, { low, high }, { colour: COLOURS.pale, label: 'model, 90% of replicates' }),
    line(curve(xs, median), { colour: COLOURS.blue, dash: DASHED, label: 'model, median' }),
    line(curve(xs, observed), { colour: COLOURS.ink, width: 1.1, label: 'observed' }),
  ];
}

export function meanProfilesFigure({
  observation: { wavelengthsA, series },
  diagnostics: { check },
}: Run): Figure {
  const tests = check.tests.filter(({ feature }) => feature === 'mean_profile');
  return {
    name: 'mean-profiles',
    title: 'Mean profiles, observed and predicted',
    caption: `The observed mean profile against ${check.replicates} replicates: whole observations simulated from the posterior. In a good fit the black line stays mostly within the band, which may be as thin as the line.`,
    panels: lineWindows(wavelengthsA).flatMap((window) =>
      shownHeights(series).map((h) =>
        spectralPanel(
          marked(heightTitle(tests[h].heightMm), tests[h]),
          window,
          comparison(window.offsetsA, tests[h], window.pick),
        ),
      ),
    ),
  };
}

export function featuresFigure({ diagnostics: { check } }: Run): Figure {
  const percents = check.levels.map((level) => 100 * level);
  const panels = FEATURE_NAMES.flatMap((feature) =>
    check.tests
      .filter((test) => test.feature === feature)
      .sort((a, b) => Number(isTelling(b)) - Number(isTelling(a)) || b.score - a.score)
      .slice(0, 1)
      .map((worst): Panel => ({
        title: marked(`${FEATURE_WORDS[feature]}, ${heightTitle(worst.heightMm)}`, worst),
        x: { title: 'Percentile of the profiles (%)', domain: [0, 100] },
        y: FEATURE_AXES[feature],
        layers: comparison(percents, worst),
      })),
  );
  return {
    name: 'features',
    title: 'Single profiles, observed and predicted',
    caption:
      'Five features are measured on every profile, and sorted. Each is shown at the height where it agrees least with the replicates.',
    panels,
  };
}

export function convergenceFigure({ diagnostics: { rounds, generations }, summary }: Run): Figure {
  const trace = (title: string, y: Axis, points: Point[]): Panel => ({
    title,
    x: { title: 'Simulations', domain: [0, 1.05 * summary.simulations] },
    y,
    layers: [line(points, { colour: COLOURS.blue }), { kind: 'points', points, colour: COLOURS.blue }],
  });
  const search = [
    trace(
      'Search: best fit',
      { title: 'χ² per summary', log: true },
      rounds.map((round) => [round.simulations, round.misfit]),
    ),
    trace(
      'Search: region left',
      { title: 'log_{10} of the share of the prior' },
      rounds.map((round) => [round.simulations, round.logVolume / Math.LN10]),
    ),
  ];
  const sampling = [
    trace(
      'Sampling: tolerance',
      { title: 'Tolerance over the first', log: true },
      generations.map((generation) => [
        generation.simulations,
        generation.tolerance / generations[0].tolerance,
      ]),
    ),
    trace(
      'Sampling: acceptance',
      { title: 'New particles accepted (%)', domain: [0, 105] },
      generations.map((generation) => [generation.simulations, 100 * generation.acceptance]),
    ),
    trace(
      'Sampling: effective size',
      { title: 'Effective particles' },
      generations.map((generation) => [generation.simulations, generation.ess]),
    ),
  ];
  // After a search, a single generation has no trend to show.
  const [searched, sampled] = [rounds.length > 0, generations.length > 1 || rounds.length === 0];
  return {
    name: 'convergence',
    title: 'Convergence',
    caption: [
      searched
        ? 'The search has converged when its region stops shrinking. A χ² per summary that ends well above 1 is a misfit, though one near 1 does not prove a fit.'
        : '',
      sampled
        ? 'Each generation of the sampler lowers the tolerance. If it is still falling steeply at the end, more simulations would narrow the posterior.'
        : '',
    ]
      .join(' ')
      .trim(),
    panels: [...(searched ? search : []), ...(sampled ? sampling : [])],
  };
}

export function calibrationFigure({ coverage, trials }: Calibration): Figure {
  const { all, ...coordinates } = coverage;
  const panels = Object.entries({ ...(all && { 'All coordinates': all }), ...coordinates }).map(
    ([title, { ranks }]): Panel => {
      const expected = sum(ranks) / ranks.length;
      const outline = steps(
        range(ranks.length + 1).map((k) => k / ranks.length),
        ranks,
      );
      return {
        title,
        x: { title: 'Rank of the truth in the posterior', domain: [0, 1] },
        y: { title: 'Count', whole: true, domain: [0, 1.1 * Math.max(1, 2 * expected, ...ranks)] },
        layers: [
          { kind: 'area', rings: [outline], colour: COLOURS.pale },
          line(outline, { colour: COLOURS.blue }),
          line(curve([0, 1], [expected, expected]), {
            colour: COLOURS.ink,
            dash: DASHED,
            label: 'expected on average',
          }),
        ],
      };
    },
  );
  return {
    name: 'calibration',
    title: 'Ranks of the truth',
    caption: `Where the truth fell in the posterior, in ${trials.length} whole runs on synthetic observations like this one. Flat is right; a U means intervals that are too narrow, a hump too wide, and a slope a bias. A count scatters by about its square root.`,
    panels,
  };
}
