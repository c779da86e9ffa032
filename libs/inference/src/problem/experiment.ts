import { type Detector, expose, exposeForests, forestSpectra, type Noise } from '@spicule/forward-tensor';
import type { Instrument } from '@spicule/instrument';
import { InputError, setting } from '@spicule/messages';
import {
  BASE_HEIGHT_MM,
  calibrationOf,
  evolves,
  type Model,
  type Parameters,
  populationsOf,
  scatteringOf,
  type SourceTable,
} from '@spicule/model';
import { type Key, memoised } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { drawInstrument } from '@spicule/instrument';
import { type Clock, type Schedule, scheduleOf } from './clock';

/** All that a simulation needs besides its parameters and key. It is plain data, so that it can be sent to a worker. */
export interface Experiment {
  model: Model;
  detector: Detector;
  source: SourceTable;
  /** Ascending. */
  heightsMm: number[];
  /** For each height that is a row beside another, that other height. */
  besideMm?: (number | null)[];
  /** Profiles at each height. */
  counts: number[];
  exposuresPerForest: number;
  /** For a scan, each profile's rank by place and then by time. Those of neighbouring ranks show one forest. */
  ranks?: number[];
  /** A model that evolves follows it, in place of the two above. Without it, each exposure shows another forest. */
  clock?: Clock;
  noise: Noise;
  /** What was measured of the real instrument. Without it, the instrument is ideal. */
  instrument?: Instrument;
  /** Whether each simulation draws an error of the mean field, as those of a fit do. */
  drawsFieldError?: boolean;
}

const MAX_HEIGHT_MM = 50;
/** Heights × profiles × pixels in one simulation; a worker holds a few copies. */
const MAX_VALUES = 5e7;

type Layout = Pick<Experiment, 'heightsMm' | 'counts' | 'detector' | 'clock'>;

const scheduleFor = memoised(
  ({ clock, counts }: Layout): Schedule | undefined => clock && scheduleOf(clock, counts),
);

/** Heights with other times than each other's are all simulated at every time. */
export function valueCount(layout: Layout): number {
  const { heightsMm, counts, detector } = layout;
  const exposures = scheduleFor(layout)?.gapsS.length ?? Math.max(...counts);
  return heightsMm.length * exposures * detector.wavelengthsA.length;
}

export function checkExperiment(experiment: Layout): void {
  const outside = experiment.heightsMm.find(
    (heightMm) => !(heightMm >= BASE_HEIGHT_MM && heightMm <= MAX_HEIGHT_MM),
  );
  if (outside !== undefined) {
    throw new InputError(
      `A height of ${Number(outside.toPrecision(3))} Mm is outside the model, whose spicules stand on a chromosphere ${BASE_HEIGHT_MM} Mm high.`,
      `Choose ${setting('heights')} from ${BASE_HEIGHT_MM} to ${MAX_HEIGHT_MM} Mm (2.8″ to 69″).`,
    );
  }
  if (valueCount(experiment) > MAX_VALUES) {
    throw new InputError(
      `Heights × profiles × pixels is ${valueCount(experiment)}, above the limit of ${MAX_VALUES}.`,
      `Choose fewer with ${setting('heights')} or ${setting('profiles')}.`,
    );
  }
}

/** [particle][height][profile][pixel], with as many profiles at every height as the longest series has. */
export function simulateSpectra(experiment: Experiment, parameters: Parameters[], keys: Key[]): tf.Tensor {
  const { detector, source } = experiment;
  const profiles = Math.max(...experiment.counts);
  const forests = Math.max(1, Math.round(profiles / experiment.exposuresPerForest));
  const instruments = keys.map((key) => drawInstrument(experiment, key));
  const calibrations = parameters.map(calibrationOf);
  const particles = calibrations.map(({ limbOffsetMm, intensityScale, wavelengthShiftA }, i) => ({
    populations: populationsOf(experiment.model, parameters[i]),
    scattering: scatteringOf(experiment.model, parameters[i]),
    drawsFieldError: experiment.drawsFieldError,
    heightsMm: experiment.heightsMm.map((heightMm) => heightMm + limbOffsetMm),
    intensityScale,
    wavelengthShiftA: wavelengthShiftA + instruments[i].shiftA,
    hOverK: instruments[i].hOverK,
    blur: instruments[i].blur,
    key: keys[i],
  }));
  const detections = calibrations.map(({ strayLight }, i) => ({
    ...instruments[i],
    strayLight,
    key: keys[i],
  }));
  const schedule = evolves(experiment.model) ? scheduleFor(experiment) : undefined;
  return tf.tidy(() => {
    if (!schedule)
      return expose(
        forestSpectra(particles, { detector, source, forests }),
        detections,
        profiles,
        experiment.ranks,
      );
    const { gapsS, momentOf } = schedule;
    const shown = momentOf.map((moments) => moments.concat(Array(profiles - moments.length).fill(0)));
    return exposeForests(
      forestSpectra(particles, { detector, source, forests: gapsS.length, gapsS }),
      detections,
      shown,
    );
  });
}
