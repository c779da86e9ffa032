import { predictOnHost, unpack } from '@spicule/network';
import { mean, sum } from '@spicule/numerics';
import type { Region } from './region';
import { type Simulation, succeeded } from './simulator';
import { type Training, HELD_OUT_EVERY, learn } from './training';

const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** ln of the chance of success at packed places, unless it is certain. It is a factor of the observation's likelihood. */
export async function fitSuccess(
  simulations: Simulation[],
  region: Region,
  training: Training,
): Promise<((places: Float32Array) => Float32Array) | undefined> {
  const outcomes = simulations.map((simulation) => Number(succeeded(simulation)));
  const share = mean(outcomes);
  if (share === 1) return undefined;
  const network = await learn(
    {
      inputs: unpack(region(simulations.map(({ theta }) => theta)).places, simulations.length),
      targets: outcomes.map((outcome) => [outcome]),
      biases: [Math.log(share / (1 - share))],
      isHeldOut: (i) => i % HELD_OUT_EVERY === 0,
      totalLoss: (logits, targets) => sum(logits.map((logit, i) => softplus(logit) - targets[i] * logit)),
      loss: {
        targetCount: 1,
        slope(logits, at, targets, targetAt, slopes) {
          slopes[at] = 1 / (1 + Math.exp(-logits[at])) - targets[targetAt];
        },
      },
    },
    training,
  );
  return (places) => predictOnHost(network, places).map((logit) => -softplus(-logit));
}
