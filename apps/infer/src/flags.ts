// From what commander parsed to what a workflow takes.
import type { Options, Request, Workflow } from '@spicule/workflows';

/** Flags have the names of the settings. Their values are text, which the one reader of settings checks. */
export type Flags = Partial<Record<keyof Request, unknown>> & {
  out?: string;
  prior?: string[];
  models?: string;
  theta?: string;
};

export async function optionsOf(
  workflow: Workflow,
  paths: string[],
  { prior, models, theta, ...flags }: Flags,
): Promise<Options> {
  const { parseValues } = await import('@spicule/model');
  const { parsePriors } = await import('@spicule/runs');
  const { settle } = await import('@spicule/workflows');
  return settle(workflow, {
    ...flags,
    inputs: paths.length > 0 ? paths : undefined,
    priors: prior && parsePriors(prior),
    models: models?.split(','),
    theta: theta === undefined ? undefined : parseValues(theta),
  });
}
