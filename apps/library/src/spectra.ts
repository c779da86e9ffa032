import * as workflows from '@spicule/workflows';
import type * as api from './api';
import { call } from './call';

function publicSpectra({ observation }: workflows.WrittenTable): api.Spectra {
  return { ...observation, wavelengthsA: [...observation.wavelengthsA] };
}

export const simulate: typeof api.simulate = async (options = {}) =>
  publicSpectra(await call('simulate', [], options, workflows.simulate));

export const extract: typeof api.extract = async (input, options) =>
  publicSpectra(await call('extract', input, options ?? {}, workflows.extract));

export const illumination: typeof api.illumination = async (rasters, options = {}) =>
  (await call('illumination', rasters, options, workflows.illumination)).table;
