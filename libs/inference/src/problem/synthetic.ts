// Synthetic observations.
import type { Noise } from '@spicule/forward-tensor';
import {
  DEFAULT_HEIGHTS,
  heightsInMm,
  type Instrument,
  IRIS_BLUR_MM,
  type Measured,
  noiseTaps,
  type Observation,
} from '@spicule/instrument';
import {
  calibrationOf,
  evolves,
  LINES,
  type Model,
  PAPER_MODEL,
  type Parameters,
  type SourceTable,
} from '@spicule/model';
import { type Key, range, roundTo } from '@spicule/numerics';
import { clockAt, evenClock } from './clock';
import { checkExperiment, type Experiment, simulateSpectra } from './experiment';
import { USUAL_LIFETIME_S } from './persistence';

/** The paper's observation: 5.4 s exposures on 2016-02-21. */
export const IRIS_NOISE: Noise = { gain: 206, floor: 4450, taps: [1] };
export const NO_NOISE: Noise = { gain: 0, floor: 0, taps: [1] };
const PAPER_PIXELS = { count: 79, pitchA: 0.0256 };

/** The digits that float32 has, so that tables are not twice as long as they need be. */
const singlePrecision = (value: number): number => Number(value.toPrecision(7));

/** Seconds between the exposures of a synthetic observation. Equal times mark the profiles of one forest. */
const CADENCE_S = { frozen: 60, evolving: 14.4 };

export async function simulateObservation(
  experiment: Experiment,
  parameters: Parameters,
  key: Key,
): Promise<Observation> {
  checkExperiment({
    ...experiment,
    heightsMm: experiment.heightsMm.map((heightMm) => heightMm + calibrationOf(parameters).limbOffsetMm),
  });
  const spectra = simulateSpectra(experiment, [parameters], [key]);
  const [, , rows, pixels] = spectra.shape;
  const values = await spectra.data();
  spectra.dispose();
  const clock =
    experiment.clock &&
    clockAt(
      experiment.clock,
      experiment.counts.map((count) => range(count)),
    );
  // A forest repeats itself for twice the life of its spicules.
  const { exposuresPerForest } = experiment;
  const frozenCadenceS =
    exposuresPerForest > 1 ? Math.ceil((2 * USUAL_LIFETIME_S) / exposuresPerForest) : CADENCE_S.frozen;
  const series = experiment.heightsMm.map((heightMm, h) => {
    const exposures = range(experiment.counts[h]);
    const profiles = exposures.map((row) =>
      Float64Array.from(
        values.subarray((h * rows + row) * pixels, (h * rows + row + 1) * pixels),
        singlePrecision,
      ),
    );
    const besideMm = experiment.besideMm?.[h] ?? undefined;
    const when = clock?.[h] ?? { timesS: exposures.map((row) => row * frozenCadenceS) };
    return { heightMm, profiles, ...when, ...(besideMm !== undefined && { besideMm }) };
  });
  return {
    wavelengthsA: experiment.detector.wavelengthsA,
    spectralBinning: experiment.detector.spectralBinning,
    series,
    noise: { gain: experiment.noise.gain, floor: experiment.noise.floor },
    ...(experiment.instrument && { instrument: experiment.instrument }),
  };
}

export interface SyntheticView {
  heightsMm: number[];
  profiles: number;
  noise: Noise;
  /** By default the paper's model, Mg II k alone and an ideal instrument. */
  model?: Model;
  lines?: 'k' | 'hk';
  cadenceS?: number;
  instrument?: Instrument;
}

/** Independent forests, or one that evolves, seen with the paper's pixels. */
export function paperExperiment(source: SourceTable, view: SyntheticView): Experiment {
  const { model = PAPER_MODEL, lines = 'k', noise, instrument } = view;
  const { count, pitchA } = PAPER_PIXELS;
  const wavelengthsA = LINES.filter(({ name }) => lines.includes(name)).flatMap(({ restA }) =>
    range(count).map((pixel) => Number((restA + (pixel - (count - 1) / 2) * pitchA).toFixed(4))),
  );
  const heightsMm = view.heightsMm.toSorted((a, b) => a - b);
  const { cadenceS = evolves(model) ? CADENCE_S.evolving : undefined } = view;
  const counts = heightsMm.map(() => view.profiles);
  const experiment = {
    model,
    detector: { wavelengthsA, spectralBinning: 1 },
    source,
    heightsMm,
    counts,
    exposuresPerForest: 1,
    ...(cadenceS && { clock: evenClock(counts, cadenceS) }),
    noise,
    ...(instrument && { instrument }),
  };
  checkExperiment(experiment);
  return experiment;
}

const exactly = (value: number): Measured => ({ value, sd: 0 });

/** IRIS's blur and nothing else, known exactly. */
export const IRIS_BLUR: Instrument = {
  blurMm: { across: exactly(IRIS_BLUR_MM.across.value), along: exactly(IRIS_BLUR_MM.along.value) },
  wavelengthZeroA: exactly(0),
};

/** What is left of the instrument in a typical raster, once it has been measured and corrected. */
const CORRECTED_RASTER = {
  /** The share of the light that stays in the core of the point-spread function. Dividing by it raises the noise. */
  coreShare: 0.77,
  rowsBesideMm: [0.24, 0.6],
  instrument: {
    blurMm: IRIS_BLUR_MM,
    wavelengthZeroA: { value: 0, sd: 0.003 },
    pedestal: { value: 0, sd: 100 },
    noise: {
      wavelengthCorrelations: [{ value: 0.15, sd: 0.005 }],
      rowCorrelations: [{ value: 0.15, sd: 0.005 }],
      rowStepMm: 0.12,
      gainRelativeSd: 0.05,
      floorRelativeSd: 0.005,
    },
  },
};
/** Spicules that live 150 s, seen every 14.4 s, repeat themselves for twice their life. */
const EXPOSURES_PER_FOREST = 21;

/** An hour of a sit-and-stare as `infer` reads it: the source function's lines, the paper's heights, and the rows beside them. */
export function rasterExperiment(source: SourceTable, model: Model): Experiment {
  const { coreShare, rowsBesideMm, instrument } = CORRECTED_RASTER;
  const rows = heightsInMm(DEFAULT_HEIGHTS).flatMap((baseMm) => [
    { heightMm: baseMm, besideMm: null },
    ...rowsBesideMm.map((stepMm) => ({ heightMm: roundTo(baseMm + stepMm, 3), besideMm: baseMm })),
  ]);
  const noise = {
    gain: Math.round(IRIS_NOISE.gain / coreShare),
    floor: Math.round(IRIS_NOISE.floor / coreShare),
    taps: noiseTaps(instrument.noise),
  };
  const lines = source.lines.includes('h') ? 'hk' : 'k';
  const heightsMm = rows.map(({ heightMm }) => heightMm);
  return {
    ...paperExperiment(source, { model, heightsMm, profiles: 250, lines, noise, instrument }),
    besideMm: rows.map(({ besideMm }) => besideMm),
    exposuresPerForest: EXPOSURES_PER_FOREST,
  };
}
