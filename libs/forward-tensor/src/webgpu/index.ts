// Loaded when the `webgpu` back end starts.
import { registerFusedKernel } from '@spicule/devices';
import { noisyExposures } from './expose';
import { shadedForests } from './forest';
import { binnedProfiles, guidedMoments, paperMoments } from './moments';

registerFusedKernel('Forests', 'webgpu', shadedForests);
registerFusedKernel('Expose', 'webgpu', noisyExposures);
registerFusedKernel('BinProfiles', 'webgpu', binnedProfiles);
registerFusedKernel('ProfileMoments', 'webgpu', guidedMoments);
registerFusedKernel('ProjectionMoments', 'webgpu', paperMoments);
