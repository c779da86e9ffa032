import { formatDuration } from '@spicule/messages';
import type { Monitor } from '../monitor';

/** Shows how many jobs are done, failed and left, and the time left. Call what it gives as each job ends. */
export function showTally(stage: string, total: number, monitor: Monitor): (succeeded: boolean) => void {
  const startedMs = performance.now();
  let [done, failed] = [0, 0];
  const show = (): void => {
    const left = total - done - failed;
    // Failures come quickly, and say nothing of the pace.
    const seconds = (left * (performance.now() - startedMs)) / 1000 / done;
    const time = done > 0 && left > 0 ? ` · about ${formatDuration(seconds)} left` : '';
    monitor.update(`${stage}: ${done} done, ${failed} failed, ${left} left${time}`);
  };
  show();
  return (succeeded) => {
    if (succeeded) done++;
    else failed++;
    show();
  };
}
