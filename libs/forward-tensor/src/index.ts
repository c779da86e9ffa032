import { loadKernelsWith } from '@spicule/devices';

loadKernelsWith('webgpu', () => import('./webgpu'));

export { meanField } from './light/mean-field';
export type { Detection } from './detection';
export { CHANGES, meanSquareChanges } from './change';
export { binProfiles, BINS } from './ops/bin-profiles';
export { expose, exposeForests } from './ops/expose';
export { forestSpectra, renderForest } from './ops/forest-spectra';
export { LAST_MOMENTS, type MomentSettings } from './moment-settings';
export { profileMoments } from './ops/profile-moments';
export { projectionMoments } from './ops/projection-moments';
export type { Detector, Noise, Particle } from './particle';
export { parseSurrogate, type Surrogate, surrogateCoverage, surrogateIntensity } from './surrogate/surrogate';
export { trainSurrogate } from './surrogate/surrogate-training';
export { shippedSurrogate } from './surrogate/surrogate-shipped';
