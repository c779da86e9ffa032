import { childKey, type Key, type Vector } from '@spicule/numerics';

export interface SimulationBatch {
  /** Names the part of the run that asks. No two batches of one run share it. */
  stage: string;
  thetas: Float64Array[];
  /** One for each θ: the source of all its random numbers. */
  keys: Key[];
  /** The search is still far away, so cheaper and noisier summaries will do. */
  rough: boolean;
}

/** The one thing that a sampler asks for: summaries for each θ. A summary that is not finite marks a failure. */
export type Simulator = (batch: SimulationBatch) => Promise<Vector[]>;

export interface Simulation {
  /** Its place in its batch, which decides for good which networks never see it. */
  id: number;
  theta: Float64Array;
  summaries: Vector;
}

/** Those of an earlier search, under another prior. */
export interface KnownSimulations {
  simulations: Omit<Simulation, 'id'>[];
  /** That search began from all that this prior allows, so it need not be repeated. */
  coverPrior: boolean;
}

export function succeeded({ summaries }: Simulation): boolean {
  for (let i = 0; i < summaries.length; i++) if (!Number.isFinite(summaries[i])) return false;
  return true;
}

/** Keys depend on the seed, the stage and the particle, and not on who simulates what. */
export async function runSimulations(
  simulator: Simulator,
  request: { stage: string; thetas: Float64Array[]; key: Key; summaryCount: number; rough?: boolean },
): Promise<Simulation[]> {
  const { stage, thetas, key, summaryCount, rough = false } = request;
  const keys = thetas.map((_, particle) => childKey(key, 'simulate', stage, particle));
  const results = await simulator({ stage, thetas, keys, rough });
  if (results.length !== thetas.length) {
    throw new RangeError(
      `The simulator gave ${results.length} results for ${thetas.length} parameter vectors.`,
    );
  }
  const odd = results.find((summaries) => summaries.length !== summaryCount);
  if (odd)
    throw new RangeError(
      `The simulator gave ${odd.length} summaries, but the observation has ${summaryCount}.`,
    );
  return thetas.map((theta, i) => ({ id: i, theta, summaries: results[i] }));
}

/** The simulations that succeeded, which must be more than a handful. */
export function usable(simulations: Simulation[]): Simulation[] {
  const good = simulations.filter(succeeded);
  if (good.length > simulations[0].theta.length + 1) return good;
  throw new RangeError(
    `Only ${good.length} of ${simulations.length} simulations gave finite summaries. Mend the simulator, or narrow the prior.`,
  );
}
