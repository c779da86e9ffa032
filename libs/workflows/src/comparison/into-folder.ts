// Takes an observation to a finished comparison.
import { keepBusy, type Outcome } from '@spicule/execution';
import { type Experiment, prepareInference } from '@spicule/inference';
import { formatSpectraTable } from '@spicule/io';
import { type Claim, hasRecord, RUN_FILES, writeComparison } from '@spicule/runs';
import { fitAsJob, packRun, storedRun, wholeRuns } from '../jobs/run-job';
import { showTally } from '../jobs/tally';
import { announceCost } from '../machine/estimate';
import type { Monitor } from '../monitor';
import { mendReports, reportOrWarn } from '../reporting';
import type { Fit } from '../run/fit';
import { fitInFolder, withClaim } from '../run/into-folder';
import { recordOf } from '../run/record';
import { type Compared, fitEach } from './fit-each';
import { modelRunFolder } from './plan';

/** On a cluster, the models that have not been begun are fitted side by side, each as one job. */
async function fitOnCluster(out: string, fits: Fit[], monitor: Monitor): Promise<Map<Fit, Outcome<null>>> {
  const outcomes = new Map<Fit, Outcome<null>>();
  const folderOf = ({ settings }: Fit): string => modelRunFolder(out, settings.model);
  const fresh = fits.filter((fit) => !hasRecord(folderOf(fit), RUN_FILES.record));
  const runner = fresh[0]?.cluster?.executor({ workload: wholeRuns, setup: { threads: 1 } });
  if (!runner) return outcomes;
  const tally = showTally('Models', fresh.length, monitor);
  await keepBusy(runner, fresh, async (fit) => {
    const outcome = await fitAsJob(folderOf(fit), packRun(fit), runner);
    outcomes.set(fit, outcome);
    tally('value' in outcome);
  }).finally(() => runner.close());
  return outcomes;
}

/** A call that no model can serve is wrong, and must be refused before an earlier result goes. */
function firstServed(fits: Fit[]): { fit: Fit; experiment: Experiment } {
  const errors: unknown[] = [];
  for (const fit of fits) {
    try {
      return {
        fit,
        experiment: prepareInference(fit.observation, fit.settings, fit.compute.source).experiment,
      };
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}

export async function compareIntoFolder(
  out: string,
  claim: Claim,
  fits: Fit[],
  monitor: Monitor,
): Promise<Compared> {
  const { fit: first, experiment } = firstServed(fits);
  const slowItems = await announceCost(experiment, first.settings, first.compute.workers, monitor);
  const table = formatSpectraTable(fits[0].observation);
  const records = fits.map((fit) => recordOf(fit, table));
  return withClaim(out, { ...claim, records }, monitor, async () => {
    const outcomes = await fitOnCluster(out, fits, monitor);
    const result = await fitEach(fits, monitor, (fit, shown) => {
      const [folder, outcome] = [modelRunFolder(out, fit.settings.model), outcomes.get(fit)];
      return outcome ? storedRun(folder, outcome) : fitInFolder(folder, { ...fit, slowItems }, shown);
    });
    if (outcomes.size > 0) await mendReports(out, monitor);
    writeComparison(out, result);
    await reportOrWarn(out, monitor);
    return result;
  });
}
