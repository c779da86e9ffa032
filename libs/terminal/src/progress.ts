import { formatDuration } from '@spicule/messages';
import ora, { type Ora } from 'ora';

const LOG_INTERVAL_MS = 15_000;
const DRAW_INTERVAL_MS = 100;

/** Shows the stage, the share done and the time left on standard error: a spinner in a terminal, lines in a log. */
class ProgressDisplay {
  // ora's default swallows Ctrl-C while the main thread computes.
  private readonly spinner: Ora = ora({ discardStdin: false });
  private readonly interactive = this.spinner.isEnabled;
  private startedMs = performance.now();
  private shownMs = 0;
  private stopped = false;
  private stage = '';
  private share?: number;
  private annotation: string[] = [];

  /** @param share of the whole work that is done, from 0 to 1, if known */
  update(stage: string, share?: number): void {
    const nowMs = performance.now();
    // Work that was found to be needed only at the end counts from 0 again.
    if (share !== undefined && share < (this.share ?? 0) - 0.5) this.startedMs = nowMs;
    this.share = share;
    const interval = this.interactive ? DRAW_INTERVAL_MS : LOG_INTERVAL_MS;
    if (stage === this.stage && nowMs - this.shownMs < interval) return;
    this.stage = stage;
    this.shownMs = nowMs;
    const text = [stage, ...this.timing(share, (nowMs - this.startedMs) / 1000), ...this.annotation].join(
      ' · ',
    );
    if (this.interactive) this.spinner.start(text).render();
    else process.stderr.write(`${text}\n`);
  }

  /** Shows `text` after the stage from now on, or nothing. */
  annotate(text?: string): void {
    this.annotation = text === undefined ? [] : [text];
    if (text !== undefined && !this.stopped) this.update(this.stage, this.share);
  }

  /** Prints a line that stays. */
  note(text: string): void {
    this.spinner.clear();
    process.stderr.write(`${text}\n`);
  }

  stop(): void {
    this.stopped = true;
    this.spinner.stop();
  }

  private timing(share: number | undefined, elapsedS: number): string[] {
    if (share === undefined) return [];
    const percent = `${Math.floor(100 * share)}%`;
    if (share < 0.03 || share >= 1) return [percent];
    return [percent, `about ${formatDuration((elapsedS * (1 - share)) / share)} left`];
  }
}

export type Progress = Pick<ProgressDisplay, 'update' | 'annotate' | 'note' | 'stop'>;

const ignore = (): void => undefined;
export const NO_PROGRESS: Progress = { update: ignore, annotate: ignore, note: ignore, stop: ignore };

/** Runs `work` with a progress display, and takes the display down however the work ends. */
export async function withProgress<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
  const progress = new ProgressDisplay();
  try {
    return await work(progress);
  } finally {
    progress.stop();
  }
}
