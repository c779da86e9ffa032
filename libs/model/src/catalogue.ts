// The parts that a model can name: the built-in ones, and those that it brings from a user's module.
import { InputError, quote, suggest } from '@spicule/messages';
import { type Family, isFamily, type Property } from './families/family';
import type { Law } from './laws/law';
import type { Part } from './part';
import * as registry from './registry';
import { partOf, type RecordedPart } from './user-parts/recorded-part';

/** A model, as far as the catalogue needs it. */
export interface WithParts {
  parts?: RecordedPart[];
}

// A module's exports have no order that bundlers agree on.
const BUILT_IN: Part[] = Object.entries(registry)
  .sort(([a], [b]) => (a < b ? -1 : 1))
  .map(([, part]) => part);

const knownTo = ({ parts }: WithParts): Part[] => (parts ? [...BUILT_IN, ...parts.map(partOf)] : BUILT_IN);

export const lawsOf = (model: WithParts): Law[] => knownTo(model).filter((part) => !isFamily(part)) as Law[];

/** Those of one property, or of all. */
export const familiesOf = (model: WithParts, property?: Property): Family[] =>
  knownTo(model)
    .filter(isFamily)
    .filter((family) => property === undefined || family.property === property);

/** The user's comes last and wins, so that a stored run keeps its meaning if a later version takes the name. */
function named<Kind extends Part>(parts: Kind[], name: string, kind: string): Kind {
  const part = parts.findLast((known) => known.name === name);
  if (part) return part;
  const names = parts.map((known) => known.name);
  throw new InputError(`There is no ${kind} ${quote(name)}.`, suggest(name, names));
}

export const familyNamed = (model: WithParts, property: Property, name: string): Family =>
  named(familiesOf(model, property), name, `${property} distribution`);

export const lawNamed = (model: WithParts, name: string): Law => named(lawsOf(model), name, 'law');
