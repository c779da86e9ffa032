/** How a workflow tells its caller what is going on. It prints nothing itself, and never ends the process. */
export interface Monitor {
  /** @param share of the whole work that is done, from 0 to 1, if known */
  update(stage: string, share?: number): void;
  /** Who is working and how fast, to be shown beside the stage. Nothing clears it. */
  annotate(text?: string): void;
  /** What was dropped, converted or assumed. */
  note(text: string): void;
  /** What a person who waits would like to know, and a script would not. */
  inform(text: string): void;
  /** Something failed, but the work goes on and gives its results. */
  fault(text: string): void;
  /** Has `tidy` run if the process is told to stop, the latest first. Returns the function that withdraws it. */
  onStop(tidy: () => unknown): () => void;
}

const ignore = (): void => undefined;

export const SILENT: Monitor = {
  update: ignore,
  annotate: ignore,
  note: ignore,
  inform: ignore,
  fault: ignore,
  onStop: () => ignore,
};

/** Runs `work`, and `tidy` after it, however it ends: by returning, by throwing, or by the process being stopped. */
export async function withTidying<T>(
  monitor: Monitor,
  tidy: () => unknown,
  work: () => Promise<T>,
): Promise<T> {
  const withdraw = monitor.onStop(tidy);
  try {
    return await work();
  } finally {
    withdraw();
    await tidy();
  }
}

/** Several runs say the same of their common input, so each thing is said once. */
export function withoutRepeats(monitor: Monitor): Monitor {
  const said = new Set<string>();
  const once = (say: (text: string) => void) => (text: string) => {
    if (!said.has(text)) say(text);
    said.add(text);
  };
  return { ...monitor, note: once(monitor.note), inform: once(monitor.inform) };
}
