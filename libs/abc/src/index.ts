export {
  apmc,
  type Generation,
  type GenerationRecord,
  leastParticles,
  particleWeights,
  recordOf,
} from './apmc';
export {
  type Fit,
  guided,
  leastGuidedParticles,
  leastGuidedSimulations,
  type WeightedSample,
} from './guided';
export { independentPrior, type Marginal, type Prior } from './prior';
export type { RoundRecord } from './search';
export { runSimulations, type SimulationBatch, type Simulator } from './simulator';
