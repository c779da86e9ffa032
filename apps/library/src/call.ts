// From a script's call to a workflow.
import type { RunResult } from '@spicule/inference';
import { type Monitor, type Options, settle, SILENT, type Workflow } from '@spicule/workflows';
import type * as api from './api';

function inputOf(input: api.Input): object {
  if (typeof input !== 'string' && !Array.isArray(input)) return { spectra: input };
  return input.length > 0 ? { inputs: [input].flat() } : {};
}

/** What would make a command exit with status 1 throws, once all that could be saved has been. */
export async function listening<T>(
  { onNote, onProgress }: api.Listeners,
  work: (monitor: Monitor) => Promise<T>,
): Promise<T> {
  const faults: string[] = [];
  const result = await work({
    ...SILENT,
    note: (text) => onNote?.(text),
    update: (stage, share) => share === undefined || onProgress?.(stage, share),
    fault: (text) => faults.push(text),
  });
  if (faults.length > 0) throw new Error(faults.join('\n'));
  return result;
}

export async function call<T>(
  workflow: Workflow,
  input: api.Input,
  { onNote, onProgress, ...settings }: api.Listeners & api.ComputeOptions,
  work: (options: Options, monitor: Monitor) => Promise<T>,
): Promise<T> {
  const options = settle(workflow, { ...inputOf(input), ...settings });
  // The built-in surrogate, which the paper's method takes by default, knows only FAL-C.
  if (options.illumination !== undefined && options.surrogate === undefined)
    options.sourceFunction ??= 'quadrature';
  return listening({ onNote, onProgress }, (monitor) => work(options, monitor));
}

export function publicPosterior({
  posterior,
  summary,
}: Pick<RunResult, 'posterior' | 'summary'>): api.Posterior {
  return {
    weights: posterior.weights,
    samples: { ...posterior.parameters, ...posterior.derived },
    estimates: { ...summary.parameters, ...summary.derived },
    quote: summary.quote,
    ess: summary.ess,
    simulations: summary.simulations,
    warnings: summary.warnings,
  };
}
