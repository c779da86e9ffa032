import { join } from 'node:path';
import { shellCommand } from '@spicule/messages';
import {
  kindOf,
  loadHdf5,
  lockFolder,
  readCalibration,
  readComparison,
  readRecord,
  readRun,
  replaceReport,
  REPORT_FILES,
  unreported,
} from '@spicule/runs';
import { type Monitor, withTidying } from './monitor';

/** Its libraries take seconds to load, which is best done while the workers simulate. `drawReport` tells of a failure. */
export function preloadReport(): void {
  Promise.all([import('@spicule/report'), loadHdf5()]).catch(() => undefined);
}

/** Of a run or of a comparison. The caller holds the folder's lock. */
async function drawReport(folder: string, monitor: Monitor): Promise<void> {
  const { comparisonReport, runReport } = await import('@spicule/report');
  const kept =
    kindOf(folder) === 'comparison'
      ? replaceReport(folder, 'comparison', await comparisonReport(await readComparison(folder)))
      : replaceReport(folder, 'run', await runReport(await readRun(folder), readCalibration(folder)));
  for (const path of kept)
    monitor.note(`Kept ${path}, which you have written or edited. To get Spicule's, move it away.`);
}

/** Draws the report of results that are already saved. A failure is a fault, which still lets them be returned. */
export async function reportOrWarn(folder: string, monitor: Monitor): Promise<void> {
  monitor.update('Drawing the report');
  try {
    await drawReport(folder, monitor);
    monitor.inform(`Open ${join(folder, REPORT_FILES.page)} in a browser for the figures.`);
  } catch (error) {
    const retry = shellCommand(['spicule', 'report', folder]);
    monitor.fault(
      `The results are saved, but the report could not be written. ${(error as Error).message}\nTo try again: ${retry}`,
    );
  }
}

/** Draws the reports that are missing from a run or a comparison, as when a worker's disk was full. */
export async function mendReports(folder: string, monitor: Monitor): Promise<void> {
  for (const path of unreported(folder)) await reportOrWarn(path, { ...monitor, inform: () => undefined });
}

/** Draws the report of a finished run or comparison again. Gives the path of its page. */
export async function report(folder: string, monitor: Monitor): Promise<string> {
  // Locking would make the folder, so a wrong name is refused first.
  if (kindOf(folder) !== 'comparison') readRecord(folder);
  monitor.update('Drawing the report');
  await withTidying(monitor, lockFolder(folder), () => drawReport(folder, monitor));
  return join(folder, REPORT_FILES.page);
}
