// From what commander parsed to what a workflow takes.
import type { Options, Request } from '@spicule/workflows';

/** Flags have the names of the settings, but some are still text. */
export type Flags = Omit<Request, 'inputs' | 'priors' | 'models' | 'theta'> & {
  prior?: string[];
  models?: string;
  theta?: string;
};

export async function optionsOf(
  paths: string[],
  { prior, models, theta, ...flags }: Flags,
): Promise<Options> {
  const { parseValues } = await import('@spicule/model');
  const { parsePriors } = await import('@spicule/runs');
  const { settle } = await import('@spicule/workflows');
  return settle({
    ...flags,
    inputs: paths.length > 0 ? paths : undefined,
    priors: prior && parsePriors(prior),
    models: models?.split(','),
    theta: theta === undefined ? undefined : parseValues(theta),
  });
}
