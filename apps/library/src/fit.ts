import type { RunResult } from '@spicule/inference';
import * as workflows from '@spicule/workflows';
import type * as api from './api';
import { checkOptions } from './options';

const SHARED_OPTIONS = [
  'heights',
  'profiles',
  'wingLimb',
  'psf',
  'lines',
  'priors',
  'particles',
  'maxSimulations',
  'seed',
  'workers',
  'illumination',
];

function settle(input: Parameters<typeof api.infer>[0], request: workflows.Request): workflows.Options {
  return workflows.settle({
    ...(typeof input === 'string' || Array.isArray(input) ? { inputs: [input].flat() } : { spectra: input }),
    // The built-in surrogate, which the paper's method takes by default, knows only FAL-C.
    ...(request.illumination !== undefined && { sourceFunction: 'quadrature' }),
    ...request,
  });
}

function monitorOf({ onNote, onProgress }: api.InferOptions): workflows.Monitor {
  return {
    ...workflows.SILENT,
    note: (text) => onNote?.(text),
    update: (stage, share) => share === undefined || onProgress?.(stage, share),
  };
}

function publicPosterior({ posterior, summary }: Pick<RunResult, 'posterior' | 'summary'>): api.Posterior {
  return {
    weights: posterior.weights,
    samples: { ...posterior.parameters, ...posterior.derived },
    estimates: { ...summary.parameters, ...summary.derived },
    ess: summary.ess,
    simulations: summary.simulations,
    warnings: summary.warnings,
  };
}

export const infer: typeof api.infer = async (input, { onNote, onProgress, ...rest } = {}) => {
  const options = checkOptions(rest, 'infer', [...SHARED_OPTIONS, 'model', 'method']);
  return publicPosterior(await workflows.infer(settle(input, options), monitorOf({ onNote, onProgress })));
};

export const compare: typeof api.compare = async (input, { onNote, onProgress, models, ...rest } = {}) => {
  const options = checkOptions(rest, 'compare', SHARED_OPTIONS);
  const result = await workflows.compare(
    settle(input, { ...options, models }),
    monitorOf({ onNote, onProgress }),
  );
  const posteriors = new Map(result.runs.map((run) => [run.model.name, publicPosterior(run.result)]));
  return {
    ...publicPosterior(result),
    models: result.comparison.models.map(({ name, log_evidence, log_evidence_sd, probability, weight }) => ({
      name,
      logEvidence: log_evidence,
      logEvidenceSd: log_evidence_sd,
      probability,
      weight,
      posterior: posteriors.get(name) as api.Posterior,
    })),
    failed: result.comparison.failed,
  };
};
