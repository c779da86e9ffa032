// A worker process's side. Its arguments are the back end, the workers on offer, and its scratch folder.
import { type Backend, useBackend } from '@spicule/devices';
import { findWorkload, type Host, type Work, type Workload } from '../workload';
import type { Reply, TaskMessage, TaskResults } from './protocol';
import { processScratch, removeScratch } from './scratch';

async function reply<T>(work: () => Promise<T>): Promise<void> {
  const message: Reply<T> = await work().then(
    (value) => ({ value }),
    ({ name, message }: Error) => ({ error: { name, message } }),
  );
  process.send?.(message, (gone: Error | null) => gone && process.exit());
}

/** @param chooseBackend says what the name that was asked for means here, `auto` included */
export function serveParent(
  workloads: Workload[],
  chooseBackend: (asked: string, workers: number) => Promise<Backend>,
): void {
  let current: Work;
  let host: Host;
  const start = async (): Promise<Host> => {
    const backend = await chooseBackend(process.argv[2], Number(process.argv[3]));
    return (host = { backend, device: await useBackend(backend) });
  };
  const runTask = async ({ work, items }: TaskMessage): Promise<TaskResults> => {
    if (work) current = { workload: findWorkload(workloads, work.workload), setup: work.setup };
    const startedMs = performance.now();
    const results = await current.workload.run(current.setup, items, host);
    return { results, seconds: (performance.now() - startedMs) / 1000 };
  };
  // Ctrl-C and a closing terminal reach the whole process group, and are the parent's to handle.
  for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
  process.on('disconnect', () => process.exit());
  process.on('exit', () => removeScratch(processScratch()));
  let turn = reply(start);
  process.on('message', (task: TaskMessage) => (turn = turn.then(() => reply(() => runTask(task)))));
}
