import { completeSettings, type RunResult } from '@spicule/inference';
import type { Model } from '@spicule/model';
import { checkFolder } from '@spicule/runs';
import { claimOf } from '../claim';
import { resolveBackend } from '../machine/auto-backend';
import { withCluster } from '../machine/cluster';
import { startCompute } from '../machine/compute';
import type { Monitor } from '../monitor';
import { type Options, requireInput } from '../settings/options';
import type { Subject } from '../settings/reading';
import { findSubject } from '../settings/stored-run';
import { type Fit, fitInMemory } from './fit';
import { runIntoFolder } from './into-folder';

/** From inputs to a posterior: into a run folder if there is an `out`, and otherwise without writing anything. */
export async function infer(
  options: Options,
  monitor: Monitor,
  { earlier, select = (all) => all }: Pick<Fit, 'earlier'> & { select?(all: Subject): Subject } = {},
): Promise<RunResult & { model: Model }> {
  requireInput(options);
  const { out, resume } = options;
  const claim = claimOf('run', options);
  if (out !== undefined) checkFolder(out, claim);
  return withCluster(options, monitor, async ({ cluster, backend }) => {
    const subject = select(await findSubject(options, resume && out ? [out] : [], monitor));
    const chosen = await resolveBackend({ ...options, backend }, monitor);
    const settings = completeSettings({ ...options, backend: chosen });
    const compute = await startCompute(options, settings, monitor, subject.observation);
    const fit = { ...subject, options, settings, compute, cluster, earlier };
    const result = await (out === undefined
      ? fitInMemory(fit, monitor)
      : runIntoFolder(out, claim, fit, monitor));
    return { ...result, model: settings.model };
  });
}
