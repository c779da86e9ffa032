import { InputError } from '@spicule/messages';
import * as workflows from '@spicule/workflows';
import type * as api from './api';
import { checkOptions } from './options';

export const simulate: typeof api.simulate = async ({ theta = {}, noise = 'iris', ...rest } = {}) => {
  const options = checkOptions(rest, 'simulate', [
    'heights',
    'profiles',
    'seed',
    'illumination',
    'model',
    'lines',
  ]);
  if (noise !== 'iris' && noise !== 'none')
    throw new InputError(`There is no noise "${noise}".`, "Give 'iris' or 'none'.");
  const observation = await workflows.simulate(
    workflows.settle({ ...options, theta, noise }),
    workflows.SILENT,
  );
  return {
    wavelengthsA: [...observation.wavelengthsA],
    series: observation.series,
    noise: observation.noise,
  };
};
