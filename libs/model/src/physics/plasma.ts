import { cos, type Real, real, sin } from '@spicule/formula';
import type { Draws, Law, Place, Plasma } from '../laws/law';
import type { Spicule } from './pose';

export interface ActiveLaw {
  law: Law;
  values: Record<string, Real>;
}

/** The paper's steady flow with the laws applied, at any offset from the axis. */
export function underLaws(
  { opacityPerMm, widthA, speedKms }: Pick<Spicule, 'opacityPerMm' | 'widthA' | 'speedKms'>,
  laws: ActiveLaw[],
  draws: Draws,
  place: Omit<Place, 'offset' | 'wave' | keyof Draws>,
): (offset: Real) => Plasma {
  const none = real(0);
  const steady = {
    opacityPerMm,
    widthA,
    flowKms: speedKms,
    sidewaysKms: none,
    forwardKms: none,
    turningKms: none,
  };
  // It is the same spicule at every offset, so it keeps its random numbers.
  const drawn: Real[] = [];
  return (offset) => {
    let next = 0;
    const kept = (draw: () => Real) => () => (drawn[next++] ??= draw());
    const crossing = { ...place, offset, uniform: kept(draws.uniform), normal: kept(draws.normal) };
    const { normal } = crossing;
    const [phase] = laws.flatMap(({ law, values }) => law.phase?.(crossing, values) ?? []);
    // a cos ωt + b sin ωt is a standard normal number at every moment.
    const wave = phase
      ? () =>
          normal()
            .times(cos(phase))
            .plus(normal().times(sin(phase)))
      : normal;
    return laws.reduce(
      (plasma, { law, values }) => ({ ...plasma, ...law.act(plasma, { ...crossing, wave }, values) }),
      steady,
    );
  };
}
