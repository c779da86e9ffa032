// When and where a run looked, in words.
import type { Circumstances } from '@spicule/instrument';

/** As in "2016-02-21, 12:29 to 13:29 UT". */
export function describeTime({ start, end }: Circumstances): string {
  const [from, to] = [start, end].map((time) => `${time.slice(0, 10)}, ${time.slice(11, 16)}`);
  return `${from} to ${to.replace(from.slice(0, 12), '')} UT`;
}

const LIMBS = ['north', 'north-east', 'east', 'south-east', 'south', 'south-west', 'west', 'north-west'];

/** As in "the south limb, at latitude 82.9° S". */
export function describePlace({ positionAngleDeg, latitudeDeg }: Circumstances): string {
  const limb = LIMBS.at(Math.round(positionAngleDeg / 45) % LIMBS.length);
  return `the ${limb} limb, at latitude ${Math.abs(latitudeDeg).toFixed(1)}° ${latitudeDeg < 0 ? 'S' : 'N'}`;
}

/** Ends a heading's line, and adds one. */
export const observedSentence = (seen?: Circumstances): string =>
  seen ? `. Observed on ${describeTime(seen)}, above ${describePlace(seen)}.` : '';

export function observedEntries(seen: Circumstances): [term: string, value: string][] {
  return [
    ['Observed', describeTime(seen)],
    ['Place', `${describePlace(seen)}; position angle ${seen.positionAngleDeg}°`],
    ['OBSID', seen.obsid ?? 'not stated'],
    [
      'Exposures',
      `${seen.exposureS} s${seen.cadenceS === undefined ? '' : `, one every ${seen.cadenceS} s`}`,
    ],
  ];
}
