import { statSync } from 'node:fs';
import { keepBusy, runJob } from '@spicule/execution';
import { type Catalogue, type FileContent, groupFiles } from '@spicule/io';
import { type FileIndex, sha256 } from '@spicule/runs';
import { startLocalProcesses } from '../machine/local-processes';
import type { Monitor } from '../monitor';
import { descriptions } from './reading-jobs';

function stampOf(path: string): { bytes: number; modifiedMs: number; changedMs?: number } {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return { bytes: size, modifiedMs: mtimeMs, changedMs: ctimeMs };
  } catch {
    // Reading it will say what is wrong.
    return { bytes: -1, modifiedMs: -1 };
  }
}

/** Changes whenever a file is moved or written to. A copy may keep a file's time, but not that of its last change of status. */
export function stampOfFiles(files: string[]): string {
  return sha256(JSON.stringify(files.map((path) => [path, stampOf(path)])));
}

/** Groups the files into observations. Only those that are new to `index` are opened, and they are added to it. */
export async function scanFiles(
  files: string[],
  { index, workers }: { index: FileIndex; workers?: number },
  monitor: Monitor,
): Promise<Catalogue> {
  const contents = new Map<string, FileContent | string>();
  for (const path of files) {
    const [known, { bytes, modifiedMs }] = [index[path], stampOf(path)];
    if (known?.bytes === bytes && known.modifiedMs === modifiedMs) contents.set(path, known.content);
  }
  const unknown = files.filter((path) => !contents.has(path));
  if (unknown.length === 0) return groupFiles(contents);
  monitor.update('Reading the headers');
  const { cluster } = await startLocalProcesses(unknown.length, { backend: 'wasm', workers });
  const executor = cluster.executor({ workload: descriptions, setup: null });
  await keepBusy(executor, unknown, async (path) => {
    const { bytes, modifiedMs } = stampOf(path);
    const outcome = await runJob(executor, path);
    if ('value' in outcome) index[path] = { bytes, modifiedMs, content: outcome.value };
    contents.set(path, 'value' in outcome ? outcome.value : outcome.failure);
    monitor.update('Reading the headers', 1 - (files.length - contents.size) / unknown.length);
  }).finally(() => cluster.close());
  return groupFiles(contents);
}
