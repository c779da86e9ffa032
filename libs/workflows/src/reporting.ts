import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { shellCommand } from '@spicule/messages';
import {
  contrastOf,
  kindOf,
  loadHdf5,
  lockFolder,
  readCalibration,
  readComparison,
  readContrastPlan,
  readRecord,
  readRun,
  readSurveyRows,
  REPORT_FILES,
  unreported,
} from '@spicule/runs';
import { keepReport } from './keep-report';
import { type Monitor, withTidying } from './monitor';
import { writeResults } from './survey/results';

/** Its libraries take seconds to load, which is best done while the workers simulate. `drawReport` tells of a failure. */
export function preloadReport(): void {
  Promise.all([import('@spicule/report'), loadHdf5()]).catch(() => undefined);
}

/** Of any kind of result. The caller holds the folder's lock. */
async function drawReport(folder: string, monitor: Monitor): Promise<void> {
  const { comparisonReport, contrastReport, runReport } = await import('@spicule/report');
  const kind = kindOf(folder) ?? 'run';
  if (kind === 'survey') return void (await writeResults(folder, readSurveyRows(folder), monitor));
  const drawers = {
    run: async () => runReport(await readRun(folder), readCalibration(folder)),
    comparison: async () => comparisonReport(await readComparison(folder)),
    contrast: () => contrastReport(contrastOf(readContrastPlan(folder), realpathSync(folder))),
  };
  keepReport(folder, kind, await drawers[kind](), monitor);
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

/** Draws the report of a finished result again. Gives the path of its page. */
export async function report(folder: string, monitor: Monitor): Promise<string> {
  // Locking would make the folder, so a wrong name is refused first.
  if (kindOf(folder) === undefined) readRecord(folder);
  monitor.update('Drawing the report');
  await withTidying(monitor, lockFolder(folder), () => drawReport(folder, monitor));
  return join(folder, REPORT_FILES.page);
}
