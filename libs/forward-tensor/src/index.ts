import { loadKernelsWith } from '@spicule/devices';

loadKernelsWith('webgpu', () => import('./webgpu'));

export { fingerprintIllumination, type Illumination, linesCovered } from '@spicule/model';
export { type MeanIntensity, quadrature, SOURCE_DOMAIN } from '@spicule/model';
export {
  type Coverage,
  K_UPWARD,
  type SourceTable,
  sourceTableSchema,
  sourceTableSize,
  tabulateSource,
} from '@spicule/model';
export type { Detection } from './detection';
export { expose } from './ops/expose';
export { forestSpectra, renderForest } from './ops/forest-spectra';
export { LAST_MOMENTS, type MomentSettings } from './moment-settings';
export { profileMoments } from './ops/profile-moments';
export { projectionMoments } from './ops/projection-moments';
export type { Detector, Noise, Particle } from './particle';
export { parseSurrogate, type Surrogate, surrogateCoverage, surrogateIntensity } from './surrogate/surrogate';
export { trainSurrogate } from './surrogate/surrogate-training';
export { shippedSurrogate } from './surrogate/surrogate-shipped';
export { defaultIllumination } from '@spicule/model';
