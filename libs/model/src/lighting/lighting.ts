import type { Parameter, Part } from '../part';
import type { Population } from '../population';
import type { WholePart } from '../whole-part';

export const LIGHTING_NAMES = ['disc', 'nlte'] as const;
export type LightingName = (typeof LIGHTING_NAMES)[number];

const BUILT_IN_ILLUMINATIONS = ['falc', 'observed'] as const;
export type BuiltInIllumination = (typeof BUILT_IN_ILLUMINATIONS)[number];

export const isBuiltInIllumination = (name: string): name is BuiltInIllumination =>
  BUILT_IN_ILLUMINATIONS.some((known) => known === name);

/** Where a spicule's source function comes from. */
export interface Lighting extends WholePart {
  name: LightingName;
  /** The disc's light, unless the user gives another. */
  illumination: BuiltInIllumination;
  /** What each population has besides its families and laws. */
  ofPopulations: Part[];
  /** Derived quantities that it has a better measure of. They keep their columns, but no table shows them. */
  supersedes: string[];
  /** The examples and default priors that it gives to other parts' parameters. */
  adjusts: Record<string, Partial<Pick<Parameter, 'example' | 'prior'>>>;
  /** Refuses values that cannot be simulated together. `suffix` ends the names of the population's parameters. */
  checkPopulation?(population: Population, suffix: string): void;
}
