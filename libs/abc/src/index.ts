export {
  apmc,
  type Generation,
  type GenerationRecord,
  leastParticles,
  particleWeights,
  recordOf,
} from './apmc';
export type { WeightedSample } from './finish';
export type { Fit } from './fit';
export { guided, leastGuidedParticles, leastGuidedSimulations } from './guided';
export { independentPrior, type Marginal, type Prior } from './prior';
export type { Rival } from './rivals';
export type { RoundRecord } from './search';
export { runSimulations, type SimulationBatch, type Simulator } from './simulator';
