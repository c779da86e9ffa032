import { type Files, replaceReport, type ResultKind } from '@spicule/runs';
import type { Monitor } from './monitor';

/** Puts a new report in the place of the old, but for the files that the user has edited. */
export function keepReport(folder: string, kind: ResultKind, files: Files, monitor: Monitor): void {
  for (const path of replaceReport(folder, kind, files))
    monitor.note(`Kept ${path}, which you have written or edited. To get Spicule's, move it away.`);
}
