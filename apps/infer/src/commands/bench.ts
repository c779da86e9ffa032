import { wholeNumber } from '@spicule/terminal';
import { Command } from 'commander';
import { type Flags, optionsOf } from '../flags';
import { describeMachine } from '../machine';
import { withMonitor } from '../monitor';
import { addSyntheticOptions } from '../synthetic-options';

async function bench({
  simulations,
  json,
  ...flags
}: Flags & { simulations: number; json?: boolean }): Promise<void> {
  const { resolveBackend, startSynthetic } = await import('@spicule/workflows');
  const options = await optionsOf('bench', [], flags);
  const report = await withMonitor(async (monitor) => {
    const chosen = { ...options, backend: await resolveBackend(options, monitor) };
    const { parameters, experiment, settings, compute } = await startSynthetic(chosen, monitor);
    const { timeSimulations } = await import('@spicule/inference');
    const { activeDevice } = await import('@spicule/devices');
    const { seedKey } = await import('@spicule/numerics');
    const [{ backend }, { workers, device }] = [settings, compute];
    let done = 0;
    const onDone = (count: number): void => monitor.update('Timing', (done += count) / simulations);
    const populations = Array.from({ length: simulations }, () => parameters);
    const seconds = await timeSimulations(experiment, populations, {
      workers,
      backend,
      key: seedKey(settings.seed),
      onDone,
    });
    return {
      ...(await describeMachine()),
      device,
      gpu: activeDevice().gpu,
      backend,
      workers,
      theta: parameters,
      heightsMm: experiment.heightsMm,
      profiles: experiment.counts[0],
      simulations,
      seconds,
      simulationsPerSecond: simulations / seconds,
    };
  });
  const { seconds, simulationsPerSecond, device, backend, workers, heightsMm, profiles } = report;
  const text =
    `${simulations} simulations of ${heightsMm.length} × ${profiles} profiles in ${seconds.toFixed(2)} s: ` +
    `${simulationsPerSecond.toPrecision(3)} a second\n${device}, ${backend} back end, workers: ${workers}`;
  process.stdout.write(`${json ? JSON.stringify(report, undefined, 2) : text}\n`);
}

export const benchCommand = addSyntheticOptions(
  new Command('bench')
    .description('time whole simulations, from parameters to summaries')
    .option('--simulations <n>', 'how many to time', wholeNumber(1, 1e6), 400)
    .option('--json', 'print a report for programs'),
).action(bench);
