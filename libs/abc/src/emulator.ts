// Networks from parameters to the mean of their summaries.
import { initialNetwork, mapOutputs, type Network, predict, train } from '@spicule/network';
import {
  childKey,
  covariance,
  type Key,
  meanRow,
  multiply,
  subtract,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { diagonal, type MeanModel, residualsOf } from './mean-model';
import { fitScaling, packRows, type Scaling } from './scaling';
import type { Simulation } from './simulator';

export interface Emulator {
  /** Covers the whole prior, so that no mode is invented far away. */
  network: Network;
  inputs: Scaling;
  outputs: Scaling;
  /** Corrects the first network in the region of the newest simulations, in coordinates that suit that region. */
  local?: { network: Network; inputsOf(thetas: Vector[]): Float32Array };
}

const GLOBAL_HIDDEN = [96, 96];
const LOCAL_HIDDEN = [32, 24];
const BATCH_SIZE = 64;
const LEARNING_RATE = 4e-3;
/** Passes over its data. With more, the local network starts to learn the noise. */
const LOCAL_EPOCHS = 40;

const thetasOf = (simulations: Simulation[]): Float64Array[] => simulations.map(({ theta }) => theta);
const summariesOf = (simulations: Simulation[]): Vector[] => simulations.map(({ summaries }) => summaries);

/** Untrained, and scaled to a sample from the prior. */
export function initialEmulator(simulations: Simulation[], key: Key): Emulator {
  const [inputs, outputs] = [thetasOf(simulations), summariesOf(simulations)].map(fitScaling);
  const sizes = [inputs.centre.length, ...GLOBAL_HIDDEN, outputs.centre.length];
  return { network: initialNetwork(sizes, childKey(key, 'emulator')), inputs, outputs };
}

/** Trains the global network further, and drops the local one. */
export async function trainGlobal(
  { network, inputs, outputs }: Emulator,
  simulations: Simulation[],
  steps: number,
  key: Key,
): Promise<Emulator> {
  const trained = await train(network, {
    inputs: packRows(thetasOf(simulations), inputs),
    targets: packRows(summariesOf(simulations), outputs),
    steps,
    batchSize: BATCH_SIZE,
    learningRate: LEARNING_RATE,
    // Near the ridge the noise is a small part of the prior's range. Large errors far away must not drown it.
    huberDelta: 0.1,
    key,
  });
  return { network: trained, inputs, outputs };
}

export async function trainLocal(emulator: Emulator, simulations: Simulation[], key: Key): Promise<Emulator> {
  const thetas = thetasOf(simulations);
  const [centre, white] = [meanRow(thetas), whitening(covariance(thetas))];
  const inputsOf = (rows: Vector[]): Float32Array => {
    const packed = new Float32Array(rows.length * centre.length);
    rows.forEach((row, i) => packed.set(multiply(white, subtract(row, centre)), i * centre.length));
    return packed;
  };
  const residuals = residualsOf(modelOf({ ...emulator, local: undefined }), simulations);
  const scaling = fitScaling(residuals);
  const width = scaling.centre.length;
  const trained = await train(
    initialNetwork([centre.length, ...LOCAL_HIDDEN, width], childKey(key, 'start')),
    {
      inputs: inputsOf(thetas),
      targets: packRows(residuals, scaling),
      steps: Math.max(300, Math.round((LOCAL_EPOCHS * simulations.length) / BATCH_SIZE)),
      batchSize: BATCH_SIZE,
      learningRate: LEARNING_RATE,
      huberDelta: 3,
      key,
    },
  );
  const unscale = diagonal(scaling.factors.map((factor) => factor && 1 / factor));
  const network = mapOutputs(
    trained,
    unscale,
    scaling.centre.map((middle, j) => -middle * scaling.factors[j]),
  );
  return { ...emulator, local: { network, inputsOf } };
}

export function modelOf({ network, inputs, outputs, local }: Emulator): MeanModel {
  return {
    outputs,
    mapped(matrix, centre) {
      const global = mapOutputs(network, matrix, centre);
      if (!local) return (thetas) => predict(global, packRows(thetas, inputs));
      const correction = mapOutputs(local.network, matrix, new Float32Array(centre.length));
      return (thetas) => {
        const values = predict(global, packRows(thetas, inputs));
        const corrections = predict(correction, local.inputsOf(thetas));
        for (let i = 0; i < values.length; i++) values[i] += corrections[i];
        return values;
      };
    },
  };
}
