// For a few raw summaries whose scatter depends on the parameters. The emulator knows only their means.
import { initialNetwork, predict, train } from '@spicule/network';
import { childKey, type Key, type Vector } from '@spicule/numerics';
import type { Likelihood } from './likelihood';
import { fitScaling, packRows, unpackRows } from './scaling';
import type { Simulation } from './simulator';

const LEAST_SIMULATIONS = 1000;
/** Beyond, the regression does most of the work, and needs the thin directions that this network would blur. */
const MOST_DIMENSIONS = 5;
const HIDDEN = [64, 64];
const STEPS_PER_SIMULATION = 2;
/** Strong, because real simulations are few enough to be learnt by heart. */
const WEIGHT_DECAY = 0.5;

/** With no more summaries than parameters there is nothing to drop. */
export function suitsMoments(simulations: Simulation[], likelihood: Likelihood, dimension: number): boolean {
  return (
    likelihood.degrees > dimension && dimension <= MOST_DIMENSIONS && simulations.length >= LEAST_SIMULATIONS
  );
}

/** Learns the posterior means of each parameter and of its square. Squares tell of a parameter whose sign is hidden. */
export async function fitMomentCompression(
  simulations: Simulation[],
  likelihood: Likelihood,
  key: Key,
): Promise<(offset: Vector) => Float64Array> {
  const offsets = simulations.map(({ summaries }) => likelihood.offsetOf(summaries));
  const thetas = simulations.map(({ theta }) => theta);
  const moments = unpackRows(packRows(thetas, fitScaling(thetas)), thetas[0].length).map((scaled) => [
    ...scaled,
    ...scaled.map((x) => x * x),
  ]);
  const inputs = fitScaling(offsets);
  const sizes = [offsets[0].length, ...HIDDEN, moments[0].length];
  const network = await train(initialNetwork(sizes, childKey(key, 'network')), {
    inputs: packRows(offsets, inputs),
    targets: packRows(moments, fitScaling(moments)),
    steps: STEPS_PER_SIMULATION * simulations.length,
    batchSize: 128,
    learningRate: 4e-3,
    huberDelta: 2,
    weightDecay: WEIGHT_DECAY,
    key: childKey(key, 'train'),
  });
  return (offset) => Float64Array.from(predict(network, packRows([offset], inputs)));
}
