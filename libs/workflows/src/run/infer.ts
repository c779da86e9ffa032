import { join } from 'node:path';
import { completeSettings, type RunResult } from '@spicule/inference';
import type { Model } from '@spicule/model';
import { RUN_FILES } from '@spicule/runs';
import { resolveBackend } from '../machine/auto-backend';
import { withCluster } from '../machine/cluster';
import { startCompute } from '../machine/compute';
import type { Monitor } from '../monitor';
import { protectInputs } from '../protect-inputs';
import { readSubject } from '../settings/reading';
import { type Options, requireInput } from '../settings/request';
import { earlierRun, withStoredSettings } from './earlier-run';
import { fitInMemory } from './fit';
import { runIntoFolder, withResumeAdvice } from './into-folder';

/** From inputs to a posterior: into a run folder if there is an `out`, and otherwise without writing anything. */
export async function infer(given: Options, monitor: Monitor): Promise<RunResult & { model: Model }> {
  const { out } = given;
  const earlier = given.resume && out ? earlierRun(out) : undefined;
  if (!earlier) requireInput(given);
  const options = earlier ? withStoredSettings(earlier, given) : given;
  return withCluster(options, monitor, async ({ cluster, backend }) => {
    const subject = await readSubject(
      earlier && out
        ? {
            model: options.model,
            inputs: [join(out, RUN_FILES.observation)],
            wavelengths: 'vacuum',
            lines: 'available',
          }
        : options,
      monitor,
    );
    if (out && options.overwrite)
      protectInputs(
        options.inputs,
        Object.values(RUN_FILES).map((name) => join(out, name)),
      );
    const settings = completeSettings({
      ...options,
      backend: await resolveBackend({ ...options, backend }, monitor),
    });
    const compute = await startCompute(options, settings, monitor, subject.observation);
    const fit = { ...subject, options, settings, compute, cluster };
    const result = await (out === undefined
      ? fitInMemory(fit, monitor)
      : withResumeAdvice(out, monitor, () => runIntoFolder(out, fit, monitor)));
    return { ...result, model: settings.model };
  });
}
