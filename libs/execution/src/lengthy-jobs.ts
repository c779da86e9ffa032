// Work whose items are long and stand alone, such as whole runs. One that fails does not stop the others.
import { z } from 'zod';
import { checked } from './queue/encoding';
import { type Executor, type Host, TaskFailure, type Workload } from './workload';

/** `failure` is a message for the user. */
export type Outcome<Value> = { value: Value } | { failure: string };

export interface JobKind<Setup, Item, Value> {
  /** In the plural. */
  name: string;
  run(setup: Setup, item: Item, host: Host): Promise<Value>;
  /** Without them, the jobs cannot go over a queue. */
  schemas?: { setup: z.ZodType<Setup>; item: z.ZodType<Item>; value: z.ZodType<Value> };
}

/** They run only in worker processes, which know their host. */
export function lengthyJobs<Setup, Item, Value>(
  kind: JobKind<Setup, Item, Value>,
): Workload<Setup, Item, Outcome<Value>> {
  const { setup, item, value } = kind.schemas ?? { setup: z.never(), item: z.never(), value: z.never() };
  const outcome = z.union([z.strictObject({ value }), z.strictObject({ failure: z.string() })]);
  return {
    name: kind.name,
    lengthy: true,
    taskSize: () => 1,
    run: async (shared, [only], host) => [
      await kind.run(shared, only, host as Host).then(
        (result) => ({ value: result }),
        ({ message }: Error) => ({ failure: message }),
      ),
    ],
    checkSetup: (content) => checked(setup, content, 'The problem'),
    checkItem: (content) => checked(item, content, 'The job'),
    checkResult: (content) => checked(outcome, content, 'A result') as Outcome<Value>,
  };
}

/** A job that keeps crashing its process is a failure like any other. Only a fault of the executor itself throws. */
export async function runJob<Item, Value>(
  executor: Executor<Item, Outcome<Value>>,
  item: Item,
): Promise<Outcome<Value>> {
  try {
    return (await executor.run([item]))[0];
  } catch (error) {
    if (error instanceof TaskFailure) return { failure: error.message };
    throw error;
  }
}

const RECOUNT_MS = 200;

/**
 * Calls `work` for each item in turn, with as many calls under way as `executor` has slots. So a job's data exist only
 * shortly before it runs, and memory does not grow with the number of items.
 */
export function keepBusy<T>(
  executor: { readonly slots: number },
  items: T[],
  work: (item: T) => Promise<void>,
): Promise<void> {
  let timer: NodeJS.Timeout;
  let [started, finished] = [0, 0];
  return new Promise<void>((resolve, reject) => {
    const fill = (): void => {
      if (finished === items.length) resolve();
      while (started < items.length && started - finished < executor.slots) {
        work(items[started++]).then(
          () => {
            finished++;
            fill();
          },
          (error) => {
            started = Infinity;
            reject(error);
          },
        );
      }
    };
    // Workers may join at any time.
    timer = setInterval(fill, RECOUNT_MS);
    fill();
  }).finally(() => clearInterval(timer));
}
