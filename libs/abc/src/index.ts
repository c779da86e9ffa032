export {
  apmc,
  type Generation,
  type GenerationRecord,
  leastParticles,
  particleWeights,
  recordOf,
} from './apmc';
export type { Fit } from './fit';
export { guided, type GuidedResult, type RoundRecord, type WeightedSample } from './guided';
export { independentPrior, type Marginal, type Prior } from './prior';
export { leastGuidedParticles, leastGuidedSimulations, usualGuidedBudget } from './schedule';
export { type KnownSimulations, runSimulations, type SimulationBatch, type Simulator } from './simulator';
