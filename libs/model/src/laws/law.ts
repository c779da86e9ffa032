import type { Real } from '@spicule/formula';
import type { Part } from '../part';
import type { Vector } from '../physics/pose';

/** The plasma where a ray crosses a spicule. */
export interface Plasma {
  /** On the axis, at the centre of k. */
  opacityPerMm: Real;
  widthA: Real;
  /** The velocity up the axis. */
  flowKms: Real;
  /** The velocity across the axis, in the plane of the sky. */
  sidewaysKms: Real;
  /** The velocity across the axis, on the observer's side. */
  forwardKms: Real;
  /** Like `forwardKms`, but it only shifts the line: the source function does not see it. */
  turningKms: Real;
}

/** Each call gives a new random number for each spicule, which keeps it on every ray. */
export interface Draws {
  /** From 0 to 1. */
  uniform: () => Real;
  /** With a mean of 0 and a standard deviation of 1. */
  normal: () => Real;
}

/** Where the ray crosses the spicule. */
export interface Place extends Draws {
  /** Above the bases. */
  riseMm: Real;
  /** From the base, along the axis. */
  axialMm: Real;
  /** How far to the side of the axis the ray passes, in radii and with its sign. */
  offset: Real;
  lengthMm: Real;
  radiusMm: Real;
  /** Since the spicule's birth. */
  ageS: Real;
  /** Like `normal`, but it swings with the spicule's period, if the model has one. */
  wave: () => Real;
  /** Unit vectors, with the components of `flowKms`, `sidewaysKms` and `forwardKms`. */
  vertical: Vector;
  toObserver: Vector;
}

/** Something that spicules do beyond the paper's steady flow up a uniform tube. */
export interface Law<Name extends string = string> extends Part<Name> {
  /** Whether it can send plasma downwards, which needs the source function for downward motion too. */
  mayDescend: boolean;
  /** Whether it changes the plasma even while all its parameters have their `example`. Then it is never off. */
  actsAtExample?: boolean;
  /** Whether it reads `ageS`, which makes its model evolve. */
  ages?: boolean;
  /** The phase of every law's `wave()`, in radians. */
  phase?(place: Omit<Place, 'wave'>, values: Record<Name, Real>): Real;
  /** Returns what the law changes. Laws act one after another. */
  act(plasma: Plasma, place: Place, values: Record<Name, Real>): Partial<Plasma>;
}

/** Lets the compiler check that the law uses only the parameters that it declares. */
export function law<Name extends string>(declaration: Law<Name>): Law<Name> {
  return declaration;
}
