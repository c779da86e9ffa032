// Finds registered parts by name.
import { InputError, quote, suggest } from '@spicule/messages';
import { type Family, isFamily, type Property } from './families/family';
import type { Law } from './laws/law';
import type { Part } from './part';
import * as registry from './registry';

// A module's exports have no order that bundlers agree on.
const PARTS: Part[] = Object.entries(registry)
  .sort(([a], [b]) => (a < b ? -1 : 1))
  .map(([, part]) => part);

export const FAMILIES = PARTS.filter(isFamily);
export const LAWS = PARTS.filter((part) => !isFamily(part)) as Law[];

export const familiesOf = (property: Property): Family[] =>
  FAMILIES.filter((family) => family.property === property);

function named<Kind extends Part>(parts: Kind[], name: string, kind: string): Kind {
  const part = parts.find((known) => known.name === name);
  if (part) return part;
  const names = parts.map((known) => known.name);
  throw new InputError(`There is no ${kind} ${quote(name)}.`, suggest(name, names));
}

export const familyNamed = (property: Property, name: string): Family =>
  named(familiesOf(property), name, `${property} distribution`);

export const lawNamed = (name: string): Law => named(LAWS, name, 'law');
