// A hit's source function under the `nlte` lighting. docs/scattering.md explains each term.
import { abs, input, max, type Operand, type Real, real, sqrt } from '@spicule/formula';
import type { Line } from '../lines';
import type { Hit, TubeView } from '../physics/hit';
import { fieldAt, fieldValue, type LocalLight } from './field-table';
import { escape as escapeAt, squaredBreadth, trappingDepth, TUBE } from './tube';

/**
 * Where the line's profile is φ, the source function is `core` + `reversal` (1 − φ)³. The core shows a thick
 * spicule's skin, and the wings its inside.
 */
export interface Shining {
  core: Real;
  reversal: Real;
}

/** The scene's values that hold a line's ε B(T), and the light that enters the forest from the side. */
export const thermalName = (line: Line): string => `thermal_${line.name}`;
export const skyName = (line: Line): string => `sky_${line.name}`;

/** From 0 to 1, and ½ where x is `half`. */
const saturating = (x: Real, half: Operand): Real => x.over(x.plus(half));
const oneLess = (x: Real): Real => real(1).minus(x);

/** Each runs from 0 to 1. */
interface Sight {
  /** How opaque the tube is, and how opaque the chord through it. */
  thick: Real;
  opaque: Real;
  /** How much of the tube's inside the chord passes through. */
  inner: Real;
  nearTip: Real;
  /** How far the neighbours are opaque across one radius. */
  crowded: Real;
}

/** The side of a thick tube that faces the brighter light is brighter. So the cap of its tip is darker. */
function litSides(
  { offset, vertical, toObserver }: TubeView,
  { thick, opaque, nearTip }: Sight,
  underside: Real,
): Shining {
  const [axisUp, sideUp, frontUp] = vertical;
  const side = offset.over(abs(offset).times(0.3).plus(1)).times(sideUp).times(TUBE.side);
  const cap = nearTip.times(axisUp.times(TUBE.cap).plus(toObserver[0].times(TUBE.capSeen)).plus(TUBE.tip));
  const front = opaque.times(frontUp).times(underside);
  return {
    core: side.plus(cap).times(thick).times(underside).plus(front.times(TUBE.frontCore)).times(-1),
    reversal: front.times(TUBE.frontCore - TUBE.frontWing),
  };
}

/**
 * The gas's own light builds up inside. At the skin S is about √β of its mean, as in Ivanov's √ε law.
 * A skin that is hotter than the inside evens that out.
 */
function thermalLight({ thick, inner, nearTip, crowded }: Sight, escape: Real, meanSource: Real): Shining {
  const evenness = fieldValue('evenness');
  // Close neighbours send some of it back.
  const kept = meanSource.times(oneLess(evenness)).times(crowded.times(TUBE.thermalReturn).plus(1));
  const atSkin = sqrt(escape);
  return {
    core: kept
      .times(atSkin)
      .times(thick.times(inner).times(TUBE.thermalCore).plus(1))
      .plus(meanSource.times(evenness)),
    reversal: kept
      .times(oneLess(atSkin))
      .times(inner)
      .times(oneLess(nearTip.times(TUBE.thermalTip)))
      .times(TUBE.thermalWing),
  };
}

/**
 * What the mean field leaves out. A spicule that can be seen has a clearing before it, through which it sees the sky.
 * And it has the light and shade of its own few neighbours.
 */
function ownSurroundings(
  { thick, nearTip, crowded }: Sight,
  { transmission }: LocalLight,
  aboveSky: Real,
  normal: Real,
): Real {
  const shade = oneLess(transmission);
  const clearing = crowded
    .times(TUBE.clearing)
    .plus(nearTip.times(TUBE.tipClearing))
    .times(thick.times(shade));
  const luck = sqrt(abs(transmission.times(shade))).times(normal.times(fieldValue('neighbours')));
  return luck.minus(clearing).times(aboveSky);
}

/**
 * @param discLight J̄ of the bare disc, as the `disc` lighting has it
 * @param normal a standard normal number of the spicule's own
 */
export function scatteredSource(
  { riseMm, speedKms, cosine, tube }: Pick<Hit, 'riseMm' | 'speedKms' | 'cosine' | 'tube'>,
  line: Line,
  { discLight, normal }: Record<'discLight' | 'normal', Real>,
): Shining {
  const { radiusMm, lengthMm, axialMm, offset, vertical } = tube;
  const field = fieldAt({ riseMm: riseMm.plus(radiusMm.times(vertical[1]).times(offset)), speedKms, cosine });
  const [depth, chord] = [tube.centralDepth, tube.chordDepth].map((ofK) => ofK.times(line.strength));
  const fromTip = lengthMm.minus(axialMm).over(radiusMm.times(TUBE.tipRadii));
  const sight = {
    thick: saturating(depth, TUBE.thickDepth),
    opaque: saturating(chord, TUBE.reflectionDepth),
    inner: saturating(chord, depth.times(TUBE.innerShare).plus(1)),
    nearTip: real(1).over(fromTip.squared().plus(1)),
    crowded: saturating(field.extinctionPerMm.times(radiusMm), TUBE.crowdedDepth),
  };

  const trapping = trappingDepth(depth, radiusMm, lengthMm);
  const escape = escapeAt(trapping);
  const light = field.light(line, squaredBreadth(tube.widthA, trapping));
  const absorbed = light.transmission.times(discLight).times(fieldValue('discLevel')).plus(light.diffuse);
  // The mean S is (β J + ε B) / (β + ε), for the chance of escape β and a small ε.
  const perLoss = real(1).over(escape.plus(fieldValue('epsilon')));
  const sides = litSides(tube, sight, light.underside);
  const thermal = thermalLight(sight, escape, input.value(thermalName(line)).times(perLoss));
  const skinExcess = light.skinExcess.times(sight.thick);
  const core = absorbed
    .times(escape.times(perLoss))
    .plus(skinExcess.times(TUBE.skin))
    .plus(sides.core)
    .plus(thermal.core)
    .plus(ownSurroundings(sight, light, absorbed.minus(input.value(skyName(line))), normal));
  const inside = absorbed
    .times(sight.thick)
    .times(fieldValue('reversalError'))
    .minus(skinExcess.times(TUBE.skinWing));
  const wing = core.plus(inside.times(sight.inner)).plus(sides.reversal).plus(thermal.reversal);
  return { core: max(core, 0), reversal: max(wing, 0).minus(max(core, 0)) };
}
