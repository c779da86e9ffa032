import { completeSettings, rasterExperiment, simulateObservation, type Summary } from '@spicule/inference';
import { derivedQuantities, LINES, POLAR_EXAMPLE, truthOf } from '@spicule/model';
import { childKey, seedKey } from '@spicule/numerics';
import { checkFolder, resumeError, SPECTRA_DIFFER } from '@spicule/runs';
import { claimOf } from '../claim';
import { resolveBackend } from '../machine/auto-backend';
import { withCluster } from '../machine/cluster';
import { startCompute } from '../machine/compute';
import type { Monitor } from '../monitor';
import { spectraToFit } from '../settings/reading';
import { type Options, requireOut } from '../settings/options';
import { findSubject, isEarlierRun } from '../settings/stored-run';
import { runIntoFolder } from './into-folder';

const ABOUT =
  "A synthetic hour of the warm example, with spicules that live 150 s, and with IRIS's blur and noise.";

/** Half the usual number, so that a first look is quick. */
const PARTICLES = 2000;

/** Observes a known population, and infers it into a run folder. */
export async function demo(
  options: Options,
  monitor: Monitor,
): Promise<{ summary: Summary; truth: Record<string, number> }> {
  // A stored demo that is lit by the bare disc shows the polar example.
  const { model, parameters } = truthOf(
    options.model.lighting ? {} : POLAR_EXAMPLE.parameters,
    options.model,
  );
  const out = requireOut(options);
  const claim = claimOf('run', options);
  checkFolder(out, claim);
  const resumed = options.resume && isEarlierRun(out) ? await findSubject(options, [], monitor) : undefined;
  if (resumed && resumed.origin.inputs.length > 0) throw resumeError(out, [SPECTRA_DIFFER]);
  const { summary } = await withCluster(options, monitor, async ({ cluster, backend }) => {
    monitor.inform(ABOUT);
    const chosen = await resolveBackend({ ...options, backend }, monitor);
    const settings = completeSettings({ particles: PARTICLES, ...options, model, backend: chosen });
    const { lines } = spectraToFit(options, monitor);
    const seen = lines === 'k' ? undefined : { wavelengthsA: LINES.map(({ restA }) => restA) };
    const compute = await startCompute(options, settings, monitor, seen);
    const key = childKey(seedKey(settings.seed), 'observe');
    const observation =
      resumed?.observation ??
      (await simulateObservation(rasterExperiment(compute.source, model), parameters, key));
    const origin = { inputs: [], reading: {}, notes: [ABOUT] };
    const fit = { observation, origin, options, settings, compute, cluster };
    return runIntoFolder(out, claim, fit, monitor);
  });
  return { summary, truth: { ...parameters, ...derivedQuantities(model, parameters) } };
}
