import { printable, wholeNumber } from '@spicule/terminal';
import { Command } from 'commander';
import { gpusOption } from '../cluster-options';
import { exitOnSignal } from '../monitor';

async function worker(options: {
  queue: string;
  backend?: string;
  workers?: number;
  gpus?: number[];
  idleExit?: number;
}): Promise<void> {
  const { serveQueue } = await import('@spicule/execution');
  const { defaultQueueWorkers, planGpus, QUEUE_WORKLOADS, queuePassword, workerEntry } =
    await import('@spicule/workflows');
  const { backend = 'auto', workers = defaultQueueWorkers(), gpus } = options;
  const stopping = new AbortController();
  const service = serveQueue({
    workloads: QUEUE_WORKLOADS,
    entry: workerEntry(),
    url: options.queue,
    password: queuePassword(),
    workers,
    ...(gpus ? planGpus(gpus, backend) : { backend }),
    idleS: options.idleExit,
    signal: stopping.signal,
    onNote: (text) => process.stderr.write(`${printable(text)}\n`),
  });
  const endWatch = exitOnSignal(() => {
    stopping.abort();
    return service;
  });
  await service.finally(endWatch);
}

export const workerCommand = new Command('worker')
  .description('take simulations and whole runs from a queue, until stopped')
  .requiredOption('--queue <url>', 'a Redis server, as in redis://node1:6379, or rediss:// for TLS')
  .option('--backend <name>', "serve on this back end alone (default: this machine's best, or the run's)")
  .option(
    '--workers <n>',
    'processes that work on a processor (default: one for each core and GB, up to 16)',
    wholeNumber(1, 1024),
  )
  .addOption(gpusOption())
  .option('--idle-exit <seconds>', 'stop once there has been no run for this long', wholeNumber(1, 1e9))
  .addHelpText('after', "\nThe server's password is read from SPICULE_QUEUE_PASSWORD.")
  .action(worker);
