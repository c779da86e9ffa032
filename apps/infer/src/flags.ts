// From what commander parsed to what a workflow takes.
import type { Options, Request, Workflow } from '@spicule/workflows';

/** Flags have the names of the settings. Their values are text, which the one reader of settings checks. */
export type Flags = Partial<Record<keyof Request, unknown>> & {
  out?: string;
  prior?: string[];
  models?: string;
  theta?: string;
};

export async function requestOf(
  paths: string[],
  { prior, models, theta, ...flags }: Flags,
): Promise<Partial<Record<keyof Request, unknown>>> {
  const { parseValues } = await import('@spicule/model');
  const { parsePriors } = await import('@spicule/runs');
  return {
    ...flags,
    inputs: paths.length > 0 ? paths : undefined,
    priors: prior && parsePriors(prior),
    models: models?.split(','),
    theta: theta === undefined ? undefined : parseValues(theta),
  };
}

export async function optionsOf(workflow: Workflow, paths: string[], flags: Flags): Promise<Options> {
  const { settle } = await import('@spicule/workflows');
  return settle(workflow, await requestOf(paths, flags));
}
