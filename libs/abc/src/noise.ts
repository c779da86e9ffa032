// The density of the emulator's residuals, whose size, shape and tails change with θ.
import { type Network, predictOnHost } from '@spicule/network';
import { childKey, range, sum, type Vector } from '@spicule/numerics';
import { StudentMixture } from './student-mixture';
import { type Training, HELD_OUT_EVERY, learn } from './training';

export interface Noise {
  networks: Network[];
  /** From packed places and residuals to the log density of each row. */
  logDensities(places: Float32Array, residuals: Float32Array): Float64Array;
}

/** @param plan the log densities of `count` networks are averaged, which averages their errors away */
export async function fitNoise(
  { ids, before, ...examples }: { inputs: Vector[]; targets: Vector[]; ids: number[]; before?: Noise },
  { count, cycles, key }: Training & { count: number },
): Promise<Noise> {
  const size = examples.targets[0].length;
  const loss = new StudentMixture(size);
  const ofRows = (outputs: Float32Array, residuals: Float32Array): Float64Array =>
    new Float64Array(residuals.length / size).map((_, i) =>
      loss.logDensity(outputs, i * loss.outputCount, residuals, i * size),
    );
  const networks: Network[] = [];
  for (const n of range(count)) {
    const trainingSet = {
      ...examples,
      loss,
      biases: loss.start(examples.targets, childKey(key, 'means', n)),
      before: before?.networks[n],
      isHeldOut: (i: number) => ids[i] % HELD_OUT_EVERY === n,
      totalLoss: (outputs: Float32Array, targets: Float32Array) => -sum(ofRows(outputs, targets)),
    };
    networks.push(await learn(trainingSet, { cycles, key: childKey(key, n) }));
  }
  return {
    networks,
    logDensities: (places, residuals) =>
      networks
        .map((network) => ofRows(predictOnHost(network, places), residuals))
        .reduce((total, logs) => total.map((value, i) => value + logs[i]))
        .map((total) => total / count),
  };
}
