// A spicule's image on the sky is a Gaussian across the axis, and ends in an error function at base and tip.
// A Gaussian blur keeps that form, so one ray gives the mean depth over the point-spread function exactly.
import { abs, complement, hypot, max, min, type Real, real, sqrt } from '@spicule/formula';
import { LEAST_SINE, type Pose, type Spicule } from './pose';

/** Standard deviations of the point-spread function, across and along the slit. */
export interface Blur<Value = Real> {
  acrossMm: Value;
  alongMm: Value;
}

export interface Image {
  /** The standard deviation across the axis. */
  radiusMm: Real;
  /** That of the ends, along the axis. */
  edgeMm: Real;
  /** A blur that is not round slants the ends, by this much along the axis for each unit across it. */
  slant: Real;
  /** How much the blur lowers the depth on the axis. */
  dilution: Real;
  /** The standard deviation of the offsets from the axis at which a pixel sees the spicule, in its radii. */
  offsetSpread: Real;
  /** The share of the pixel that the spicule covers, where the ends leave the share `ends` of the depth. */
  covering(ends: Real): Real;
}

const TINY = 1e-6;

export function imageOf({ radiusMm, lengthMm }: Spicule, { axis, g, sky }: Pose, blur?: Blur): Image {
  const edgeMm = radiusMm.times(max(abs(axis.y), LEAST_SINE));
  if (!blur)
    return {
      radiusMm,
      edgeMm,
      slant: real(0),
      dilution: real(1),
      offsetSpread: real(0),
      covering: () => real(1),
    };

  const { acrossMm, alongMm } = blur;
  const blurredMm = hypot(radiusMm, acrossMm.times(sky.z), alongMm.times(sky.x));
  const covariance = acrossMm.squared().minus(alongMm.squared()).times(sky.x).times(sky.z);
  const slant = covariance.over(blurredMm.squared());
  const endBlur2 = abs(
    acrossMm.times(sky.x).squared().plus(alongMm.times(sky.z).squared()).minus(slant.times(covariance)),
  );
  const edge2 = edgeMm.squared().plus(endBlur2);

  // Blurring spreads a spicule's light but does not make it less saturated. So across the axis it keeps its own
  // depths, and covers only part of the pixel. That gives the mean absorption exactly, at any depth.
  const dilution = radiusMm.over(blurredMm);
  // An end is partly covering too, as far as it is sharper than the blur: by (2/π) asin of the blur's share.
  const blurShare = endBlur2.over(edge2);
  const sharpness = blurShare.times(blurShare.squared().times(0.363).plus(0.637));
  const midway = min(lengthMm.times(g).over(edgeMm.times(Math.sqrt(2 * Math.PI))), 1);
  return {
    radiusMm: blurredMm,
    edgeMm: sqrt(edge2),
    slant,
    dilution,
    offsetSpread: complement(dilution),
    covering: (ends) => dilution.times(ends).over(ends.plus(sharpness.times(max(midway.minus(ends), TINY)))),
  };
}
