// What happens where one ray crosses one spicule. Every back end runs this function; docs/model.md derives it.
import { complement, dot, erf, exp, hypot, ifLess, max, min, type Real, real } from '@spicule/formula';
import { ANGSTROM_PER_KMS, LEAST_COLUMN, WHOLE_SKIRT } from '../constants';
import type { Draws, Plasma } from '../laws/law';
import { type Blur, imageOf } from './image';
import { LEAST_SINE, poseOf, type Spicule, type Vector } from './pose';
import { type ActiveLaw, underLaws } from './plasma';

/** How the ray sees the spicule. A thick one is not equally bright all over. */
export interface TubeView {
  /** At the centre of k, of a central, perpendicular chord and of the chord that is seen. */
  centralDepth: Real;
  chordDepth: Real;
  widthA: Real;
  radiusMm: Real;
  lengthMm: Real;
  axialMm: Real;
  /** To the side of the axis, in radii. */
  offset: Real;
  vertical: Vector;
  toObserver: Vector;
}

/** At a wavelength where its profile is φ, a hit absorbs `covering` × (1 − exp(−φ `depth` / `covering`)). */
export interface Hit {
  /** At the centre of k, averaged over the pixel. It is 0 where the ray misses. */
  depth: Real;
  /** The same, before the blur has widened the line. It is quicker to compute. */
  wholeDepth: Real;
  /** The same in units of a central, perpendicular chord's, whatever the laws do to the opacity. */
  column: Real;
  /** Without blur, 1. */
  covering: Real;
  /** Orders the hits, from far to near. */
  yMm: Real;
  /** Shifts the line. */
  awayKms: Real;
  widthA: Real;
  /** What the source function takes: the height above the bases, the speed, and its cosine to the vertical. */
  riseMm: Real;
  speedKms: Real;
  cosine: Real;
  /** No ray above this touches the spicule. */
  topMm: Real;
  tube: TubeView;
}

export interface Setting {
  /** The ray's height above the bases at the limb. */
  rayMm: Real;
  blur?: Blur;
  laws: ActiveLaw[];
  draws: Draws;
  /** Since the spicule's birth. A frozen forest has none. */
  ageS?: Real;
}

const LEAST_SPEED_KMS = 1e-6;

export function hitOf(spicule: Spicule, { rayMm, blur, laws, draws, ageS = real(0) }: Setting): Hit {
  const { mu, lengthMm, radiusMm } = spicule;
  const pose = poseOf(spicule);
  const { baseMm, axis, g, sky, vertical, toObserver } = pose;
  const image = imageOf(spicule, pose, blur);

  /** The component along (x, z) of the way from the base to the ray. */
  const toRay = (x: Real, z: Real): Real => rayMm.times(z).minus(dot([baseMm.x, baseMm.z], [x, z]));
  // The ray passes b to the side of the axis and t along it. `miss` is b / R, `run` is qt, and `fullRun` is qℓg.
  const perRadius = real(1).over(image.radiusMm);
  const miss = toRay(sky.z.times(perRadius), sky.x.times(perRadius).times(-1));
  const q = real(Math.SQRT1_2).over(image.edgeMm);
  const run = toRay(
    q.times(sky.x.minus(image.slant.times(sky.z))),
    q.times(sky.z.plus(image.slant.times(sky.x))),
  );
  const fullRun = q.times(lengthMm).times(g);
  const ends = erf(fullRun.minus(run)).plus(erf(run)).times(0.5);
  // In units of a central, perpendicular chord.
  const column = exp(miss.squared().times(-0.5)).times(ends).times(real(1).over(g));
  const chordMm = radiusMm.times(Math.sqrt(2 * Math.PI)).times(image.dilution);

  const axialMm = min(max(run.times(lengthMm.over(fullRun)), 0), lengthMm);
  const riseMm = axialMm.times(axialMm.times(pose.curvaturePerMm).plus(mu));
  const plasmaAt = underLaws(spicule, laws, draws, {
    riseMm,
    axialMm,
    lengthMm,
    radiusMm,
    ageS,
    vertical,
    toObserver,
  });
  const velocityOf = (gas: Plasma): Vector => [gas.flowKms, gas.sidewaysKms, gas.forwardKms];
  const awayOf = (gas: Plasma): Real =>
    dot(velocityOf(gas), toObserver).plus(gas.turningKms.times(g)).times(-1);
  // A blurred pixel's light comes from nearer the axis than its central ray, and from a range of offsets.
  const offset = miss.times(image.dilution);
  const plasma = plasmaAt(offset);
  const speedKms = hypot(...velocityOf(plasma));

  // If the shift changes across that range, the line is wider and fainter, but no less saturated.
  const smearKms = awayOf(plasmaAt(offset.plus(image.offsetSpread))).minus(awayOf(plasma));
  const smearA = smearKms.times(Math.SQRT2 * ANGSTROM_PER_KMS);
  const widthA = smearA.is(0) ? plasma.widthA : hypot(plasma.widthA, smearA);
  const peakShare = smearA.is(0) ? real(1) : plasma.widthA.over(widthA);

  const wholeDepth = ifLess(column, LEAST_COLUMN, 0, column.times(chordMm.times(plasma.opacityPerMm)));
  const skirtMm = hypot(radiusMm.times(max(complement(axis.z), LEAST_SINE)), blur?.alongMm ?? real(0)).times(
    WHOLE_SKIRT,
  );
  const covering = image.covering(ends);
  const centralDepth = radiusMm.times(Math.sqrt(2 * Math.PI)).times(plasma.opacityPerMm);
  return {
    depth: wholeDepth.times(peakShare),
    wholeDepth,
    column: ifLess(column, LEAST_COLUMN, 0, column),
    covering: covering.times(peakShare),
    yMm: axialMm.times(axis.y).plus(baseMm.y),
    awayKms: awayOf(plasma),
    widthA,
    riseMm,
    speedKms,
    cosine: dot(velocityOf(plasma), vertical).over(max(speedKms, LEAST_SPEED_KMS)),
    topMm: baseMm.z.plus(max(lengthMm.times(axis.z), 0)).plus(skirtMm),
    tube: {
      centralDepth,
      // A blurred spicule keeps its depths, on the part of the pixel that it covers.
      chordDepth: blur ? wholeDepth.over(max(covering, LEAST_COLUMN)) : wholeDepth,
      widthA: plasma.widthA,
      ...{ radiusMm, lengthMm, axialMm, offset, vertical, toObserver },
    },
  };
}
