import { completeSettings } from '@spicule/inference';
import { resolveBackend } from '../machine/auto-backend';
import { withCluster } from '../machine/cluster';
import { startCompute } from '../machine/compute';
import type { Monitor } from '../monitor';
import { fitInMemory } from '../run/fit';
import { withResumeAdvice } from '../run/into-folder';
import { readSubject } from '../settings/reading';
import { type Options, requireInput } from '../settings/request';
import { type Compared, fitEach } from './fit-each';
import { compareIntoFolder } from './into-folder';
import { modelRunFolder, planComparison } from './plan';

/** Fits several models and ranks them: into a folder if there is an `out`, and otherwise without writing anything. */
export async function compare(options: Options, monitor: Monitor): Promise<Compared> {
  requireInput(options);
  const { out } = options;
  const plans = planComparison(options, options.models);
  return withCluster(options, monitor, async ({ cluster, backend }) => {
    const subject = await readSubject(options, monitor);
    const first = out && modelRunFolder(out, plans[0].model);
    const chosen = await resolveBackend({ ...options, out: first, backend }, monitor);
    const all = plans.map((plan) => completeSettings({ ...options, ...plan, backend: chosen }));
    const common = { ...subject, options, cluster };
    if (out !== undefined)
      return withResumeAdvice(out, monitor, () => compareIntoFolder(out, common, all, monitor));
    return fitEach(all, monitor, async (settings, shown) => {
      const compute = await startCompute(options, settings, shown, subject.observation);
      return fitInMemory({ ...common, settings, compute }, shown);
    });
  });
}
