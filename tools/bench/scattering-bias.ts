// How far the mean field's own error would shift a posterior, in its standard deviations. The difference between the
// summaries of traced spectra and of ours is turned into parameters by a linear fit, with the noise of one hour.
//   npm run tool -- tools/bench/scattering-bias.ts [--folder tmp/scattering] [--seed 3] [--only-trace]
import { parseArgs } from 'node:util';
import { completeSettings, prepareInference, runTask, summariseObservation } from '@spicule/inference';
import { derivedQuantities, type Truth, workingCoordinates, LEADING_QUANTITIES } from '@spicule/model';
import {
  childKey,
  covariance,
  dot,
  meanRow,
  multiply,
  Random,
  range,
  seedKey,
  subtract,
  transpose,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { unseenPopulations } from '../scattering-populations';
import { MANY_PHOTONS, observed, type Spectra, TracedSun, wavelengthsOf } from './traced-sun';

const { values } = parseArgs({
  options: {
    folder: { type: 'string', default: 'tmp/scattering' },
    seed: { type: 'string', default: '3' },
    'only-trace': { type: 'boolean' },
  },
});
/** Spicules that live ten exposures repeat themselves for about twice as long. */
const EXPOSURES_PER_FOREST = 20;
const SIMULATIONS = { noise: 1200, mean: 60, slope: 10 };
/** Of the prior's standard deviation. It is about what an hour leaves. */
const STEP = 0.1;

const sun = await TracedSun.start(values.folder);

async function shiftsOf({ model, parameters }: Truth, spectra: Spectra): Promise<string> {
  const random = new Random(seedKey(1));
  // IRIS's noise is drawn many times, so that only the forests' chance is left in the traced summaries.
  const noisy = range(20).map(() => observed(spectra, wavelengthsOf(sun.source()), random));
  const { experiment, summaries, space } = prepareInference(
    noisy[0],
    completeSettings({ model }),
    sun.source(),
  );
  const truth = space.free.map((name) => workingCoordinates(model, parameters)[name]);
  const simulate = (theta: Vector, count: number, stage: string, changes = {}): Promise<Vector[]> =>
    runTask(
      { experiment: { ...experiment, exposuresPerForest: 1, drawsFieldError: false, ...changes }, summaries },
      {
        output: 'summaries',
        parameters: range(count).map(() => space.parametersAt(theta)),
        keys: range(count).map((i) => childKey(seedKey(1), stage, i)),
      },
    );
  const hour = { exposuresPerForest: EXPOSURES_PER_FOREST, drawsFieldError: true };
  const white = whitening(covariance(await simulate(truth, SIMULATIONS.noise, 'noise', hour)));
  const traced = meanRow(await Promise.all(noisy.map((one) => summariseObservation(one, summaries))));
  const miss = multiply(white, subtract(traced, meanRow(await simulate(truth, SIMULATIONS.mean, 'mean'))));

  const priorSds = covariance(space.prior.sample(1000, seedKey(1))).map((row, j) => Math.sqrt(row[j]));
  const moved = (j: number, by: number): number[] => truth.with(j, truth[j] + by * STEP * priorSds[j]);
  // In steps of the prior's standard deviations.
  const slopeOf = (above: Vector, below: Vector): Float64Array =>
    subtract(above, below).map((rise) => rise / (2 * STEP));
  const slopes: Float64Array[] = [];
  for (const j of range(truth.length)) {
    const above = meanRow(await simulate(moved(j, 1), SIMULATIONS.slope, 'slope'));
    slopes.push(
      multiply(white, slopeOf(above, meanRow(await simulate(moved(j, -1), SIMULATIONS.slope, 'slope')))),
    );
  }
  const root = whitening(slopes.map((a, i) => slopes.map((b, j) => dot(a, b) + Number(i === j))));
  const shift = multiply(transpose(root), multiply(root, multiply(slopes, miss)));
  const quoted = (theta: Vector): number[] => {
    const at = space.parametersAt(theta);
    const all = { ...at, ...derivedQuantities(model, at) };
    return LEADING_QUANTITIES.map((name) => Math.log(all[name]));
  };
  const gradients = transpose(
    range(truth.length).map((j) => slopeOf(quoted(moved(j, 1)), quoted(moved(j, -1)))),
  );
  const inSds = gradients.map((gradient) => dot(gradient, shift) / Math.hypot(...multiply(root, gradient)));
  return `${LEADING_QUANTITIES.map((name, q) => `${name} ${inSds[q].toFixed(1)}`).join(', ')}; χ² ${dot(miss, miss).toFixed(0)} of ${miss.length}`;
}

for (const [index, truth] of unseenPopulations(Number(values.seed)).entries()) {
  const spectra = sun.spectra(truth, 240, 100 + index, MANY_PHOTONS);
  const { tau0, column_depth } = derivedQuantities(truth.model, truth.parameters);
  if (!values['only-trace'])
    console.log(
      `${index + 1} (tau0 ${tau0.toPrecision(2)}, column ${column_depth.toPrecision(2)}): ${await shiftsOf(truth, spectra)}`,
    );
}
