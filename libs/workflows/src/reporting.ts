import { join } from 'node:path';
import { shellCommand } from '@spicule/messages';
import {
  isComparison,
  loadHdf5,
  lockFolder,
  readComparison,
  readRecord,
  readRun,
  REPORT_FILES,
} from '@spicule/runs';
import { type Monitor, withTidying } from './monitor';

/** Its libraries take seconds to load, which is best done while the workers simulate. `drawReport` tells of a failure. */
export function preloadReport(): void {
  Promise.all([import('@spicule/report'), loadHdf5()]).catch(() => undefined);
}

/** Of a run or of a comparison. The caller holds the folder's lock. */
export async function drawReport(folder: string): Promise<void> {
  const { writeComparisonReport, writeReport } = await import('@spicule/report');
  if (isComparison(folder)) await writeComparisonReport(folder, await readComparison(folder));
  else await writeReport(folder, await readRun(folder));
}

/** Draws the report of results that are already saved. A failure is a fault, which still lets them be returned. */
export async function reportOrWarn(folder: string, monitor: Monitor): Promise<void> {
  monitor.update('Drawing the report');
  try {
    await drawReport(folder);
    monitor.inform(`Open ${join(folder, REPORT_FILES.page)} in a browser for the figures.`);
  } catch (error) {
    const retry = shellCommand(['spicule', 'report', folder]);
    monitor.fault(
      `The results are saved, but the report could not be written. ${(error as Error).message}\nTo try again: ${retry}`,
    );
  }
}

/** Draws the report of a finished run or comparison again. Gives the path of its page. */
export async function report(folder: string, monitor: Monitor): Promise<string> {
  // Locking would make the folder, so a wrong name is refused first.
  if (!isComparison(folder)) readRecord(folder);
  monitor.update('Drawing the report');
  await withTidying(monitor, lockFolder(folder), () => drawReport(folder));
  return join(folder, REPORT_FILES.page);
}
