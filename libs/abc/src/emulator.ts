// A network from parameters to the mean of their summaries. It covers the whole prior, but only roughly.
import { initialNetwork, mapOutputs, type Network, predict, train } from '@spicule/network';
import { childKey, type Key, type Vector } from '@spicule/numerics';
import type { MeanModel } from './mean-model';
import { fitScaling, packRows, type Scaling } from './scaling';
import type { Simulation } from './simulator';

export interface Emulator {
  network: Network;
  inputs: Scaling;
  outputs: Scaling;
}

const HIDDEN = [96, 96];

const thetasOf = (simulations: Simulation[]): Float64Array[] => simulations.map(({ theta }) => theta);
const summariesOf = (simulations: Simulation[]): Vector[] => simulations.map(({ summaries }) => summaries);

/** Untrained, and scaled to a sample from the prior. */
export function initialEmulator(simulations: Simulation[], key: Key): Emulator {
  const [inputs, outputs] = [thetasOf(simulations), summariesOf(simulations)].map(fitScaling);
  const sizes = [inputs.centre.length, ...HIDDEN, outputs.centre.length];
  return { network: initialNetwork(sizes, childKey(key, 'emulator')), inputs, outputs };
}

export async function trainFurther(
  { network, inputs, outputs }: Emulator,
  simulations: Simulation[],
  steps: number,
  key: Key,
): Promise<Emulator> {
  const trained = await train(network, {
    inputs: packRows(thetasOf(simulations), inputs),
    targets: packRows(summariesOf(simulations), outputs),
    steps,
    batchSize: 64,
    learningRate: 4e-3,
    // Near the ridge the noise is a small part of the prior's range. Large errors far away must not drown it.
    huberDelta: 0.1,
    key,
  });
  return { network: trained, inputs, outputs };
}

export function modelOf({ network, inputs, outputs }: Emulator): MeanModel {
  return {
    outputs,
    mapped(matrix, centre) {
      const mapped = mapOutputs(network, matrix, centre);
      return (thetas) => predict(mapped, packRows(thetas, inputs));
    },
  };
}
