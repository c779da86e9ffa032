import type { Noise } from '@spicule/forward-tensor';
import { type Instrument, noiseTaps, type Observation } from '@spicule/instrument';
import { InputError, setting } from '@spicule/messages';
import {
  CALIBRATION_NAMES,
  completePriors,
  coordinatesOf,
  evolves,
  EXACT_CALIBRATION,
  type Model,
  type PriorChoices,
  type SourceTable,
} from '@spicule/model';
import { childKey, meanRow, Random, seedKey } from '@spicule/numerics';
import type { RunSettings } from '../settings';
import { clockOf } from './clock';
import { checkExperiment, type Experiment } from './experiment';
import { ranksByPlace } from './neighbours';
import { type MeasuredNoise, measureNoise } from './noise';
import { exposuresPerForest, fewForests, longestSeries } from './persistence';
import { parameterSpace, type Space } from './space';
import { guidedSummaries, paperSummaries, type SummaryPlan } from './summaries';

/** An observation, made ready for a sampler. */
export interface Problem {
  given: Observation;
  /** The same, with noise if it had almost none. */
  observation: Observation;
  experiment: Experiment;
  summaries: SummaryPlan;
  priors: PriorChoices;
  space: Space;
  /** As measured, whether or not the method allows for it. */
  exposuresPerForest: number;
  /** What was measured or assumed on the way. */
  notes: string[];
}

export const LEAST_PROFILES = 8;
const LEAST_PIXELS = 8;
/** Of the brightest mean intensity. In cleaner data the simulator's own approximations would show. */
const LEAST_NOISE_SHARE = 0.01;

function checkSize({ series, wavelengthsA }: Observation): void {
  const short = series.find(({ profiles }) => profiles.length < LEAST_PROFILES);
  if (short) {
    throw new InputError(
      `There are only ${short.profiles.length} profiles at ${short.heightMm.toFixed(2)} Mm, and a population needs at least ${LEAST_PROFILES}.`,
      `Give more exposures or files, raise ${setting('profiles')}, or leave that height out with ${setting('heights')}.`,
    );
  }
  if (wavelengthsA.length < LEAST_PIXELS) {
    throw new InputError(
      `The spectra have only ${wavelengthsA.length} pixels near Mg II k.`,
      `Give at least ${LEAST_PIXELS}, within 1 Å of the line.`,
    );
  }
}

/** Adds noise to spectra that have almost none. */
function withLeastNoise(
  observation: Observation,
  noise: Noise,
  seed: number,
): { observation: Observation; noise: Noise; notes: string[] } {
  const peak = Math.max(...observation.series.map(({ profiles }) => Math.max(0, ...meanRow(profiles))));
  const added = LEAST_NOISE_SHARE * peak;
  if (peak === 0 && noise.floor === 0)
    throw new InputError(
      'The spectra hold neither signal nor noise.',
      `Check the file, or choose lower ${setting('heights')}.`,
    );
  if (noise.floor ** 2 + noise.gain * peak >= (added / 2) ** 2) return { observation, noise, notes: [] };
  const random = new Random(childKey(seedKey(seed), 'least-noise'));
  const series = observation.series.map((ofHeight) => ({
    ...ofHeight,
    profiles: ofHeight.profiles.map((profile) => profile.map((value) => value + added * random.normal())),
  }));
  return {
    observation: { ...observation, series },
    noise: { gain: noise.gain, floor: Math.hypot(noise.floor, added), taps: [1] },
    notes: [
      `The spectra are almost free of noise, so noise of ${Math.round(added)} (1% of the peak) was added to them and to the simulations.`,
    ],
  };
}

/** A raster's noise was measured when it was read, on far more pixels than these spectra have. */
function noiseOf(observation: Observation): MeasuredNoise {
  const { noise, instrument } = observation;
  return noise && instrument?.noise
    ? { ...noise, taps: noiseTaps(instrument.noise), notes: [] }
    : measureNoise(observation);
}

/** IRIS's wavelength scale is off by up to a few pixels. */
const UNCHECKED_SHIFT_SD_A = 0.05;

/** Priors that an observation calls for, with the reason to give the user. */
interface CalledFor {
  priors: PriorChoices;
  note?: string;
}

function calibrationPriors(
  model: Model,
  { instrument }: Observation,
  offset: MeasuredNoise['offset'],
): CalledFor[] {
  const { strayLight, wavelengthShiftA, limbOffsetMm, intensityScale } = CALIBRATION_NAMES;
  const called: CalledFor[] = [];
  // A faint, wide line would pass for an offset, so the prior reaches back to 0.
  if (offset) {
    const [min, max] = [
      Math.min(0, offset.level) - 5 * offset.error,
      Math.max(0, offset.level) + 5 * offset.error,
    ];
    const note = `The empty wings lie at ${Math.round(offset.level)}, not at 0, so ${strayLight} is fitted too.`;
    called.push({ priors: { [strayLight]: { min, max } }, note });
  }
  if (instrument && !instrument.wavelengthZeroA) {
    const note = `The wavelength zero was not measured, so ${wavelengthShiftA} is fitted too.`;
    called.push({ priors: { [wavelengthShiftA]: { mean: 0, sd: UNCHECKED_SHIFT_SD_A } }, note });
  }
  const [limb, scale] = [limbOffsetMm, intensityScale].map(
    (name) => coordinatesOf(model)[name].prior as { mean: number; sd: number },
  );
  const { limbSdMm = 0, decayRelativeSd = 0 } = instrument ?? {};
  if (limbSdMm > limb.sd) called.push({ priors: { [limbOffsetMm]: { ...limb, sd: limbSdMm } } });
  if (decayRelativeSd > 0)
    called.push({ priors: { [intensityScale]: { ...scale, sd: Math.hypot(scale.sd, decayRelativeSd) } } });
  return called;
}

/** The paper's forward model has no blur, and takes every measurement as exact. */
function asInPaper({ scatteredLight }: Instrument): Instrument {
  return scatteredLight
    ? { scatteredLight: { ...scatteredLight, strength: { ...scatteredLight.strength, sd: 0 } } }
    : {};
}

const NO_CHANGE_NOTE =
  'Too few profiles were taken at the same place to measure change, so these spectra tell no lifetime or period.';

export function buildProblem(
  given: Observation,
  settings: Pick<RunSettings, 'method' | 'model' | 'priors' | 'seed'>,
  source: SourceTable,
): Problem {
  const { model } = settings;
  const isPaper = settings.method === 'paper';
  if (isPaper && evolves(model))
    throw new InputError(
      "The paper's method has no summaries of change, so it cannot fit a forest that evolves.",
      `Leave out ${setting('method')}, or ${setting('evolve')} and the priors of lifetime and period.`,
    );
  const layout = {
    detector: { wavelengthsA: given.wavelengthsA, spectralBinning: given.spectralBinning },
    heightsMm: given.series.map(({ heightMm }) => heightMm),
    besideMm: given.series.map(({ besideMm }) => besideMm ?? null),
    counts: given.series.map(({ profiles }) => profiles.length),
    ...(evolves(model) && { clock: clockOf(given) }),
  };
  checkSize(given);
  checkExperiment(layout);
  const { offset, smoothingPixels, notes: noiseNotes, ...measured } = noiseOf(given);
  const { observation, noise, notes: addedNotes } = withLeastNoise(given, measured, settings.seed);
  const isNoisy = addedNotes.length === 0;
  const repeats = exposuresPerForest(observation, noise);
  const ranks = ranksByPlace(longestSeries(observation));

  const chosen = { ...model.priors, ...settings.priors };
  const called: CalledFor[] = isPaper
    ? [{ priors: EXACT_CALIBRATION }]
    : calibrationPriors(model, observation, isNoisy ? offset : undefined).filter(({ priors }) =>
        Object.keys(priors).every((name) => chosen[name] === undefined),
      );
  const priors = completePriors(model, ...called.map((call) => call.priors), chosen);
  const space = parameterSpace(model, priors, layout.heightsMm[0]);
  const instrument =
    observation.instrument && isPaper ? asInPaper(observation.instrument) : observation.instrument;
  const summaries = isPaper
    ? paperSummaries(observation)
    : guidedSummaries(
        observation,
        noise,
        space.free.includes(CALIBRATION_NAMES.wavelengthShiftA),
        layout.clock,
      );
  const showsNoChange = layout.clock && summaries.method === 'guided' && !summaries.change;
  return {
    given,
    observation,
    experiment: {
      ...layout,
      ...(smoothingPixels && isNoisy && { detector: { ...layout.detector, smoothingPixels } }),
      ...(ranks && { ranks }),
      model,
      source,
      noise,
      exposuresPerForest: isPaper ? 1 : repeats,
      ...(instrument && { instrument }),
      ...(model.lighting === 'nlte' && { drawsFieldError: true }),
    },
    summaries,
    priors,
    space,
    exposuresPerForest: repeats,
    notes: [
      ...(isNoisy ? noiseNotes : addedNotes),
      ...called.flatMap(({ note }) => note ?? []),
      ...(showsNoChange ? [NO_CHANGE_NOTE] : []),
      ...(repeats > 1 && !isPaper && !layout.clock
        ? [`${fewForests(layout.counts, repeats)} The intervals allow for that.`]
        : []),
    ],
  };
}
