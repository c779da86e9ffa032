// How the populations of finished runs differ.
import type { Circumstances } from '@spicule/instrument';
import { coordinatesOf, isCalibration, type Model, type PriorChoices, TRANSFORMS } from '@spicule/model';
import { dot, mean, quantiles, Random, range, resample, seedKey, standardDeviation } from '@spicule/numerics';
import { type Estimate, type Posterior, type Summary, varies } from './run-result';

/** A finished run, or the combined posterior of a comparison. */
export interface ContrastedRun {
  name: string;
  posterior: Posterior;
  summary: Summary;
  /** Defaults included. */
  priors: PriorChoices;
  record: {
    model: Model;
    inputs: string[];
    observation?: Circumstances;
    observationSha256: string;
    illuminationSha256: string;
  };
}

export type CalibrationChoice = 'auto' | 'shared' | 'separate';
type Interval = Pick<Estimate, 'q05' | 'q50' | 'q95'>;

/** A quantity in one run, against the same in the reference. */
export interface QuantityContrast {
  difference: Interval;
  /** Only for a quantity that is positive throughout. */
  ratio?: Interval;
  probabilityGreater: number;
}

export interface Contrast {
  /** `conflicting`: it was to be shared, but the two runs find different ones, so it is not. */
  calibration: 'shared' | 'separate' | 'conflicting';
  /** The runs have spectra in common, so their errors are alike, and these intervals too wide. */
  overlapping: boolean;
  quantities: Record<string, QuantityContrast>;
}

/** Twice the usual particles, which gives a probability of 1% to a tenth of itself. */
const PAIRS = 8000;
/** IRIS's sensitivity falls by up to 0.22 a year, and so by under 2% in this time. */
const SAME_CALIBRATION_MS = 30 * 86_400_000;
const CONFLICT_SD = 3;

export const estimatesOf = ({ parameters, derived }: Summary): Record<string, Estimate> => ({
  ...parameters,
  ...derived,
});

function seemCalibratedAlike(...[a, b]: ContrastedRun['record'][]): boolean {
  const apartMs = Date.parse(a.observation?.start ?? '') - Date.parse(b.observation?.start ?? '');
  return Math.abs(apartMs) <= SAME_CALIBRATION_MS && a.illuminationSha256 === b.illuminationSha256;
}

function overlap(...[a, b]: ContrastedRun['record'][]): boolean {
  const [first, second] = [a.observation, b.observation];
  const atOnce = !first || !second || (first.start < second.end && second.start < first.end);
  return (
    a.observationSha256 === b.observationSha256 ||
    (atOnce && a.inputs.some((path) => b.inputs.includes(path)))
  );
}

/** Equally weighted draws of each quantity, in random order. */
function drawsOf({ weights, parameters, derived }: Posterior, random: Random): (name: string) => number[] {
  const rows = resample(weights, PAIRS, 0.5)
    .map((row) => [row, random.uniform()])
    .sort((a, b) => a[1] - b[1]);
  return (name) => rows.map(([row]) => (parameters[name] ?? derived[name])[row]);
}

/** The values as they would be if each gap were 0: x′ = x − gap cov(x, gap) / var(gap). The gaps are uncorrelated. */
function whereClosed(values: number[], gaps: number[][]): number[] {
  return gaps.reduce((left, gap) => {
    const centre = mean(gap);
    const centred = gap.map((value) => value - centre);
    const slope = dot(left, centred) / dot(centred, centred);
    return left.map((value, i) => value - slope * gap[i]);
  }, values);
}

/**
 * For each number of the calibration whose prior both runs centre alike, how it differs in each pair of draws. What a
 * run's prior has beyond the model's, as for a poorly seen limb, is that observation's error alone, and blurs the gap.
 */
function calibrationGaps(
  runs: ContrastedRun[],
  draws: ReturnType<typeof drawsOf>[],
  random: Random,
): number[][] {
  const gaps: number[][] = [];
  for (const [name, { prior: usual, transform }] of Object.entries(coordinatesOf(runs[0].record.model))) {
    if (!isCalibration(name) || typeof usual !== 'object' || !('sd' in usual)) continue;
    const priors = runs
      .map((run) => run.priors[name])
      .flatMap((prior) => (typeof prior === 'object' && 'sd' in prior ? prior : []));
    if (priors.length < 2 || priors[0].mean !== priors[1].mean) continue;
    const blur = Math.hypot(...priors.map(({ sd }) => Math.sqrt(Math.max(0, sd ** 2 - usual.sd ** 2))));
    const [first, second] = draws.map((of) => of(name).map(TRANSFORMS[transform].to));
    gaps.push(
      whereClosed(
        range(PAIRS).map((i) => second[i] - first[i] + blur * random.normal()),
        gaps,
      ),
    );
  }
  return gaps;
}

function intervalOf(values: number[]): Interval {
  const [q05, q50, q95] = quantiles(values, [0.05, 0.5, 0.95]);
  return { q05, q50, q95 };
}

function contrastDraws(draws: number[][], gaps: number[][]): QuantityContrast {
  const isPositive = draws.every((values) => values.every((value) => value > 0));
  const { to, from } = TRANSFORMS[isPositive ? 'log' : 'linear'];
  const [reference, other] = draws.map((values) => whereClosed(values.map(to), gaps).map(from));
  const differences = other.map((value, i) => value - reference[i]);
  return {
    difference: intervalOf(differences),
    ...(isPositive && { ratio: intervalOf(other.map((value, i) => value / reference[i])) }),
    probabilityGreater: mean(differences.map((difference) => (Math.sign(difference) + 1) / 2)),
  };
}

/** Of each quantity of the Sun that both runs have, and either has fitted. */
export function contrastRuns(
  reference: ContrastedRun,
  other: ContrastedRun,
  choice: CalibrationChoice = 'auto',
): Contrast {
  const [runs, random] = [[reference, other], new Random(seedKey(1))];
  const draws = runs.map(({ posterior }) => drawsOf(posterior, random));
  const isShared =
    choice === 'auto' ? seemCalibratedAlike(reference.record, other.record) : choice === 'shared';
  const gaps = isShared ? calibrationGaps(runs, draws, random) : [];
  const conflicts = gaps.some((gap) => Math.abs(mean(gap)) > CONFLICT_SD * standardDeviation(gap));
  const both = runs.map(({ summary }) => estimatesOf(summary));
  const names = Object.keys(both[0]).filter(
    (name) => !isCalibration(name) && name in both[1] && both.some((estimates) => varies(estimates[name])),
  );
  return {
    calibration: conflicts ? 'conflicting' : gaps.length > 0 ? 'shared' : 'separate',
    overlapping: overlap(reference.record, other.record),
    quantities: Object.fromEntries(
      names.map((name) => [
        name,
        contrastDraws(
          draws.map((of) => of(name)),
          conflicts ? [] : gaps,
        ),
      ]),
    ),
  };
}

/** How far a median moved, in the reference's standard deviations. */
export const shiftSd = (reference: Estimate, other: Estimate): number =>
  varies(reference) ? (other.q50 - reference.q50) / reference.sd : NaN;

/**
 * Whether a test of a run moved a quantity by more than the run's error. A part of the spectra scatters about the whole
 * by chance, with the variance σ²_part − σ²_whole. That difference is too noisy to use, so the larger term stands for it.
 */
export function isMoved(whole: Estimate, test: Estimate, hasFewerSpectra: boolean): boolean {
  const limit = hasFewerSpectra ? 2 * Math.max(whole.sd, test.sd) : whole.sd;
  return varies(whole) && Math.abs(test.q50 - whole.q50) > limit;
}
