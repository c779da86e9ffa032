import { createHash } from 'node:crypto';
import { Dispatcher, type Placement, startExecutor } from '@spicule/execution';
import { crowding } from './cost';
import type { Setup, Simulation, Task } from './task';
import { simulations } from './workload';

/** A stored result is reused only for exactly the same simulation. */
function identify({ output, parameters, key }: Simulation): Buffer {
  const entries = Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1));
  return createHash('sha256')
    .update([output, ...entries.map(([name]) => name)].join(' '))
    .update(Float64Array.from([...key, ...entries.map(([, value]) => value)]))
    .digest();
}

/** Keeps finished simulations, and gives them back to a resumed run. */
export interface Journal {
  /** How many it can still give back. */
  readonly size: number;
  recall(identity: Buffer): Float32Array | undefined;
  record(identity: Buffer, result: Float32Array): void;
}

export interface SimulatorPlan extends Placement {
  journal?: Journal;
  /** Called as simulations finish. */
  onDone?(count: number): void;
}

export interface BatchSimulator {
  /** Batches may overlap. They are served in the order of the calls. */
  simulate(batch: Task): Promise<Float32Array[]>;
  close(): Promise<void>;
}

export function startSimulator(setup: Setup, { journal, onDone, ...where }: SimulatorPlan): BatchSimulator {
  const entries = {
    thread: new URL('./simulation-thread.js', import.meta.url),
    process: new URL('./simulation-process.js', import.meta.url),
  };
  const executor = startExecutor({ workload: simulations, setup }, entries, where);
  const dispatcher = new Dispatcher(executor, {
    cost: ({ parameters }: Simulation) => crowding(setup.experiment.model, parameters),
    onDone,
    cache: journal && {
      recall: (item) => (journal.size > 0 ? journal.recall(identify(item)) : undefined),
      record: (item, result) => journal.record(identify(item), result),
    },
  });
  return {
    simulate: ({ output, parameters, keys }) =>
      dispatcher.run(keys.map((key, i) => ({ output, parameters: parameters[i], key }))),
    close: () => dispatcher.close(),
  };
}
