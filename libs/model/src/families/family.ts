import type { Part, Values } from '../part';

/**
 * What differs from one spicule to the next: the cosine μ of its inclination, its axial speed (km/s), its Doppler
 * width (Å), its opacity on the axis at the centre of k (Mm⁻¹), and its length and Gaussian radius (Mm).
 */
export const PROPERTIES = ['inclination', 'speed', 'width', 'opacity', 'length', 'radius'] as const;
export type Property = (typeof PROPERTIES)[number];

export interface Distribution {
  /** The value below which this share of the spicules lies, for a share strictly between 0 and 1. */
  quantile(share: number): number;
  /** The mean of the value raised to this power, which is 1 or 2. */
  moment(order: number): number;
}

/** A family of distributions for one property. */
export interface Family<Name extends string = string> extends Part<Name> {
  property: Property;
  distribution(values: Values<Name>): Distribution;
}

/** Lets the compiler check that `distribution` uses only the parameters that the family declares. */
export function family<Name extends string>(declaration: Family<Name>): Family<Name> {
  return declaration;
}

export const isFamily = (part: Part): part is Family => 'property' in part;
