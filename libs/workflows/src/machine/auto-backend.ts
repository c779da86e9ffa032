import type { Backend } from '@spicule/devices';
import { chooseBackend, fastestBackend } from '@spicule/inference';
import { hasRecord, readRecord, RUN_FILES } from '@spicule/runs';
import type { Monitor } from '../monitor';
import type { Request } from '../settings/options';
import { defaultWorkers } from './workers';

type Circumstances = Pick<Request, 'backend' | 'workers' | 'queue' | 'out' | 'resume'>;

/** The back end that was asked for, or what `auto` means for this call. */
export async function resolveBackend(
  { backend = 'auto', workers = defaultWorkers(), queue, out, resume }: Circumstances,
  monitor: Monitor,
): Promise<Backend> {
  if (backend !== 'auto') return chooseBackend(backend);
  if (resume && out !== undefined && hasRecord(out, RUN_FILES.record)) return readRecord(out).backend;
  // The coordinator only trains, and the workers choose for themselves.
  if (queue !== undefined) return 'wasm';
  const choice = await fastestBackend({
    workers,
    onTiming: (name) => monitor.update(`Timing ${name}, once for this machine`),
    onNote: monitor.note,
  });
  return choice.backend;
}
