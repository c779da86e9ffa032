// A workflow's progress at a terminal, and what happens when it is told to stop.
import { constants } from 'node:os';
import { outlivesTerminal, printable, withProgress } from '@spicule/terminal';
import type { Monitor } from '@spicule/workflows';

const SIGNALS: NodeJS.Signals[] = outlivesTerminal ? ['SIGINT', 'SIGTERM'] : ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Tidies up and exits when told to stop; at once, if told twice. Returns the function that ends the watch. */
export function exitOnSignal(tidy: () => Promise<unknown>): () => void {
  let stopping = false;
  const stop = (signal: NodeJS.Signals): void => {
    const exit = (): never => process.exit(128 + constants.signals[signal]);
    if (stopping) exit();
    stopping = true;
    void tidy().finally(exit);
  };
  SIGNALS.forEach((signal) => process.on(signal, stop));
  return () => SIGNALS.forEach((signal) => process.off(signal, stop));
}

export function withMonitor<T>(work: (monitor: Monitor) => Promise<T>): Promise<T> {
  return withProgress((progress) => {
    const say = (text: string): void => progress.note(printable(text));
    const tidiers = new Set<() => unknown>();
    const tidyAll = async (): Promise<void> => {
      progress.stop();
      // All start in one turn, so that the work cannot go on between them.
      const outcomes = await Promise.allSettled([...tidiers].reverse().map(async (tidy) => tidy()));
      progress.stop();
      for (const outcome of outcomes)
        if (outcome.status === 'rejected') say(`error: ${(outcome.reason as Error).message}`);
    };
    let endWatch = (): void => undefined;
    return work({
      update: (stage, share) => progress.update(printable(stage), share),
      annotate: (text) => progress.annotate(text && printable(text)),
      note: (text) => say(`note: ${text}`),
      inform: say,
      fault(text) {
        say(`error: ${text}`);
        process.exitCode = 1;
      },
      // With nothing to tidy, a signal ends the process at once, even while it computes.
      onStop(tidy) {
        if (tidiers.size === 0) endWatch = exitOnSignal(tidyAll);
        tidiers.add(tidy);
        return () => tidiers.delete(tidy) && tidiers.size === 0 && endWatch();
      },
    });
  });
}
