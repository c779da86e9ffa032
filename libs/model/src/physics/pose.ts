// A spicule in the observer's frame: x runs across the slit, y towards the observer and z up from the limb.
import { complement, dot, hypot, max, polynomial, type Real, real } from '@spicule/formula';
import { BASE_RADIUS_MM } from '../constants';

/** Those that lean towards −x are mirrored, which changes no spectrum. */
export interface Spicule<Value = Real> {
  /** The cosine of the inclination. */
  mu: Value;
  /** Of the azimuth from the x axis; positive leans towards the observer. */
  sine: Value;
  lengthMm: Value;
  radiusMm: Value;
  /** Of the base. */
  xMm: Value;
  /** Of the base, along the surface. */
  yMm: Value;
  speedKms: Value;
  /** On the axis, at the centre of k. */
  opacityPerMm: Value;
  widthA: Value;
}

/**
 * In the spicule's own frame: up its axis, across it in the plane of the sky, and across it on the observer's side.
 */
export type Vector = readonly [along: Real, sideways: Real, forward: Real];

export interface Pose {
  baseMm: Record<'x' | 'y' | 'z', Real>;
  axis: Record<'x' | 'y' | 'z', Real>;
  /** The length of the unit axis on the sky. */
  g: Real;
  /** The axis's direction on the sky. */
  sky: Record<'x' | 'z', Real>;
  /** The surface curves away, so a point s along the axis is s (μ + s × this) above it. */
  curvaturePerMm: Real;
  /** The local vertical, half way up the axis. */
  vertical: Vector;
  toObserver: Vector;
}

/** Keeps a spicule that points at the observer, or lies in the plane of the sky, from dividing by zero. */
export const LEAST_SINE = 1e-3;

export function poseOf({ mu, sine, lengthMm, xMm, yMm }: Spicule): Pose {
  // Series, since the error of a GPU's cosine would move a base by 0.3 Mm.
  const psi = yMm.over(BASE_RADIUS_MM);
  const sinPsi = psi.times(polynomial([1, -1 / 6, 1 / 120], psi.squared()));
  const versine = psi.squared().times(polynomial([1 / 2, -1 / 24, 1 / 720], psi.squared()));
  const cosPsi = real(1).minus(versine);

  const lean = complement(mu);
  const leanY = lean.times(sine);
  const axis = {
    x: lean.times(complement(sine)),
    y: mu.times(sinPsi).plus(leanY.times(cosPsi)),
    z: mu.times(cosPsi).minus(leanY.times(sinPsi)),
  };
  const g = max(hypot(axis.x, axis.z), LEAST_SINE);
  const sky = { x: axis.x.times(real(1).over(g)), z: axis.z.times(real(1).over(g)) };

  const turn = leanY.times(lengthMm).over(2 * BASE_RADIUS_MM);
  const [upY, upZ] = [sinPsi.plus(turn.times(cosPsi)), cosPsi.minus(turn.times(sinPsi))];
  return {
    baseMm: { x: xMm, y: sinPsi.times(BASE_RADIUS_MM), z: versine.times(-BASE_RADIUS_MM) },
    axis,
    g,
    sky,
    curvaturePerMm: leanY.squared().over(2 * BASE_RADIUS_MM),
    vertical: [
      mu.plus(turn.times(leanY)),
      upZ.times(sky.x).times(-1),
      dot([g, axis.y.times(sky.z).times(-1)], [upY, upZ]),
    ],
    toObserver: [axis.y, real(0), g],
  };
}
