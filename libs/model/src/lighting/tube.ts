// How one Gaussian tube answers the light around it. Depths are at the line's centre, along a central chord.

/** tools/generators/tube-fit.ts fitted these to photons that were traced through whole forests. */
export const TUBE = {
  // In the mean field.
  endLeak: 2.04,
  crowding: 1.63,
  reflection: 3.07,
  reflectionDepth: 8.82,
  smear: 0.43,
  // On the tube's surface: see scattered-source.ts.
  thickDepth: 3.88,
  innerShare: 0.4,
  tipRadii: 0.75,
  crowdedDepth: 6.61,
  skin: 0.63,
  skinWing: 0.81,
  side: 0.53,
  frontCore: 0.72,
  frontWing: 0.16,
  cap: 0.6,
  capSeen: 0.13,
  tip: 0.08,
  thermalCore: 1.61,
  thermalWing: 4.49,
  thermalTip: 0.32,
  thermalReturn: 7.65,
  clearing: 2.11,
  tipClearing: 0.14,
};

/** The scatter of a spicule's S over √(t (1 − t)) J, for the transmission t: from pairs of photons traced from one place. */
export const NEIGHBOURS = 0.22;

/** How fast saturation broadens a tube's absorption. It only sorts spicules into kinds. */
export const BROADENING = 0.35;

/** Photons also leave through the ends, so a short tube traps them as a thinner one would. */
export function trappingDepth(depth: number, radiusMm: number, lengthMm: number): number {
  return depth / (1 + (TUBE.endLeak * radiusMm) / lengthMm);
}

export const saturation = (depth: number): number => Math.log(1 + depth);

/** The chance β = ln(1 + τ) / τ that a photon leaves. It is also what the tube absorbs, over what a thin one would. */
export const escape = (depth: number, saturated: number): number => (depth > 1e-6 ? saturated / depth : 1);

/** Overlapping neighbours take photons that the tube would trap, and so make the forest more opaque. */
export function crowdedEscape(alone: number, radiusMm: number, extinctionPerMm: number): number {
  const crowd = TUBE.crowding * radiusMm * extinctionPerMm;
  return (alone * (1 + crowd)) / (1 + crowd * alone);
}

export function squaredBreadth(width: number, saturated: number): number {
  return width * width * (1 + BROADENING * saturated);
}

/** In radii, the standard deviation of what a tube absorbs across its axis. */
export const shadowRadii = (saturated: number): number => Math.sqrt(1 + TUBE.smear * saturated);

/** 1 − d ln(absorption) / d ln(depth) */
export const opaqueness = (depth: number): number => 1 - 1 / ((1 + depth) * escape(depth, saturation(depth)));

/** ∫ (1 − exp(−depth e^−b²/2)) db / √2π, within 4%: the breadth of the shadow at one wavelength. */
export function shadow(depth: number): number {
  return Math.sqrt(1.24 * Math.log1p(depth ** 2 / (1.24 + 0.62 * depth)));
}

/** How strongly a tube sends light back to the side from which it is lit. */
export const reflection = (depth: number): number =>
  (TUBE.reflection * depth) / (depth + TUBE.reflectionDepth);
