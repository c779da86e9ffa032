import { join } from 'node:path';
import { completeSettings } from '@spicule/inference';
import { checkFolder, runsIn } from '@spicule/runs';
import { claimOf } from '../claim';
import { resolveBackend } from '../machine/auto-backend';
import { withCluster } from '../machine/cluster';
import { startCompute } from '../machine/compute';
import { type Monitor, withoutRepeats } from '../monitor';
import { type Fit, fitInMemory } from '../run/fit';
import { type Options, requireInput } from '../settings/options';
import { findSubject, hasSpectra } from '../settings/stored-run';
import { type Compared, fitEach } from './fit-each';
import { compareIntoFolder } from './into-folder';
import { modelRunFolder, planComparison } from './plan';

/** Fits several models and ranks them: into a folder if there is an `out`, and otherwise without writing anything. */
export async function compare(options: Options, monitor: Monitor): Promise<Compared> {
  requireInput(options);
  const { out } = options;
  const plans = planComparison(options);
  const claim = claimOf(
    'comparison',
    options,
    plans.map(({ model }) => model.name),
  );
  if (out !== undefined) checkFolder(out, claim);
  const resumed =
    out !== undefined && options.resume
      ? [
          ...plans.map(({ model }) => modelRunFolder(out, model)),
          ...runsIn(out).map((name) => join(out, name)),
        ].filter(hasSpectra)
      : [];
  return withCluster(options, monitor, async ({ cluster, backend }) => {
    const subject = await findSubject(options, resumed, monitor);
    const chosen = await resolveBackend({ ...options, out: resumed[0], backend }, monitor);
    const shown = withoutRepeats(monitor);
    const fits: Fit[] = [];
    for (const plan of plans) {
      const settings = completeSettings({ ...options, ...plan, backend: chosen });
      const compute = await startCompute(options, settings, shown, subject.observation);
      fits.push({ ...subject, options, cluster, settings, compute });
    }
    return out === undefined ? fitEach(fits, shown, fitInMemory) : compareIntoFolder(out, claim, fits, shown);
  });
}
