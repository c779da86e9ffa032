// Parts and parameters are found by name, so a user's must not take one that means something else.
import { quote } from '@spicule/messages';
import { partCoordinates } from '../coordinates';
import { isFamily } from '../families/family';
import { MAX_POPULATIONS, PAPER_MODEL, suffixOf } from '../model';
import type { Part } from '../part';
import { possibleDerived, possibleParts } from '../switch-on';
import { PartMistake } from './mistake';
import { partOf, type RecordedPart } from './recorded-part';

/** The other columns and dimensions of posterior.csv and posterior.nc. */
const COLUMNS = ['weight', 'chain', 'draw', 'particle', 'model', 'mode'];

/** Families of one property stand in for each other, so they may share parameters. */
const areAlternatives = (a: Part, b: Part): boolean =>
  isFamily(a) && isFamily(b) && a.property === b.property;

function clashOf(part: Part, others: Part[]): string | undefined {
  const isLikeIt = (other: Part): boolean => (isFamily(part) ? areAlternatives(part, other) : 'act' in other);
  if (others.some((other) => other.name === part.name && isLikeIt(other)))
    return `The name ${quote(part.name)} is taken.`;
  const taken = [
    ...COLUMNS,
    ...Object.keys(possibleDerived(PAPER_MODEL)),
    ...others
      .filter((other) => !areAlternatives(part, other))
      .flatMap((other) => Object.keys({ ...other.parameters, ...partCoordinates(other) })),
  ];
  for (const name of Object.keys(part.parameters)) {
    if (taken.includes(name) || name in Object.prototype)
      return `The parameter's name ${quote(name)} is taken.`;
    if (name.endsWith(suffixOf(MAX_POPULATIONS - 1)))
      return `The name ${quote(name)} would mean a second population.`;
  }
  return undefined;
}

/** @param earlier the parts of other modules of the same model */
export function checkPartNames(added: RecordedPart[], earlier: RecordedPart[] = []): void {
  const known = possibleParts({ ...PAPER_MODEL, parts: earlier }, 1).map(({ part }) => part);
  for (const recorded of added) {
    const clash = clashOf(partOf(recorded), known);
    if (clash)
      throw Object.assign(new PartMistake(clash, 'Choose another.'), {
        part: `the ${recorded.kind} ${quote(recorded.name)}`,
      });
    known.push(partOf(recorded));
  }
}
