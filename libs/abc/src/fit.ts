// How well the best parameters fit.
import { median, type Vector } from '@spicule/numerics';
import type { Likelihood } from './likelihood';

export interface Fit {
  chiSquare: number;
  degrees: number;
  /** The share of the nearby simulations that lie further from the emulator than the observation does. */
  pValue: number;
  /** The one rule that both widens the posterior and warns of it. */
  isMisfit: boolean;
  /** The factor by which the noise was raised to match a misfit; 1 if there is none. */
  widening: number;
}

/** A smaller p-value is a misfit. Any further out, a few stray simulations would excuse a χ² of several times its due. */
const FALSE_ALARM = 0.01;

/** From the observation's least χ², and its χ² at the θ of each simulation. */
export function testFit(chiSquare: number, observed: Vector, likelihood: Likelihood): Fit {
  const { degrees, simulatedChiSquares, isImpossible } = likelihood;
  // The noise may be much larger elsewhere in the region, so only the half that fits better is compared with.
  const usual = median(observed);
  const simulated = simulatedChiSquares.filter((_, i) => observed[i] <= usual);
  const further = isImpossible ? 0 : simulated.filter((value) => value >= chiSquare).length;
  const pValue = (1 + further) / (1 + simulated.length);
  // The share must be small by more than its error. Few simulations cannot show that, but can show a χ² twice theirs.
  const isMisfit =
    isImpossible ||
    pValue * (1 + 1 / Math.sqrt(1 + further)) < FALSE_ALARM ||
    (simulated.length > 0 && simulated.every((value) => 2 * value < chiSquare));
  const widening = isMisfit ? Math.sqrt(Math.max(1, chiSquare / Math.max(degrees, median(simulated)))) : 1;
  return { chiSquare, degrees, pValue, isMisfit, widening };
}
