// Naming a parameter in `--theta` or `--prior` brings its part into the model.
import { InputError, quote, suggest } from '@spicule/messages';
import { range } from '@spicule/numerics';
import { FAMILIES, LAWS } from './catalogue';
import { SURFACE_DENSITY } from './common-parts';
import { partCoordinates } from './coordinates';
import {
  MAX_POPULATIONS,
  type Model,
  PAPER_MODEL,
  partsOf,
  type PlacedPart,
  type PopulationModel,
  suffixOf,
  wholePartsOf,
} from './model';
import type { Part } from './part';

type Kind = 'parameter' | 'prior';

function namesIn({ part, suffix }: PlacedPart, kind: Kind): string[] {
  return Object.keys(kind === 'prior' ? partCoordinates(part) : part.parameters).map((name) => name + suffix);
}

const declares = (placed: PlacedPart, name: string): boolean =>
  namesIn(placed, 'parameter').includes(name) || namesIn(placed, 'prior').includes(name);

/** Every registered part, in each of so many populations. */
export function possibleParts(model: Model, populations = MAX_POPULATIONS): PlacedPart[] {
  const parts = range(populations).flatMap((index) =>
    [SURFACE_DENSITY, ...FAMILIES, ...LAWS].map((part) => ({ part, suffix: suffixOf(index) })),
  );
  return [...parts, ...wholePartsOf(model).map((part) => ({ part, suffix: '' }))];
}

/** The names that some model has. */
export function possibleNames(kind: Kind, populations = MAX_POPULATIONS): string[] {
  return [...new Set(possibleParts(PAPER_MODEL, populations).flatMap((placed) => namesIn(placed, kind)))];
}

function withPartFor(population: PopulationModel, suffix: string, name: string): PopulationModel {
  const has = (part: Part): boolean => declares({ part, suffix }, name);
  const [family, law] = [FAMILIES.find(has), LAWS.find(has)];
  if (family) return { ...population, [family.property]: family.name };
  return law ? { ...population, laws: [...population.laws, law.name] } : population;
}

/** Adds the laws, and changes to the families, that these names need. Names that no part has are passed over. */
export function withPartsFor(base: Model, names: string[]): Model {
  // In a fixed order, so that the order of the flags changes no result.
  return names.toSorted().reduce((model, name) => {
    if (partsOf(model).some((placed) => declares(placed, name))) return model;
    return { ...model, populations: model.populations.map((own, i) => withPartFor(own, suffixOf(i), name)) };
  }, base);
}

export function unknownName(model: Model, name: string, kind: Kind): InputError {
  const possible = possibleNames(kind, model.populations.length);
  if (!possibleNames(kind).includes(name))
    return new InputError(`There is no ${kind} ${quote(name)}.`, suggest(name, possible));
  const problem = `The model ${quote(model.name)} has no ${kind} ${quote(name)}.`;
  const owner = possibleParts(model, model.populations.length).find((placed) => declares(placed, name))?.part;
  if (!owner)
    return new InputError(problem, 'It belongs to a second population: add --model two-populations.');
  const family = FAMILIES.find((known) => known === owner);
  const need = family ? `"${family.property}": "${family.name}"` : `"${owner.name}" among the laws`;
  return new InputError(problem, `It needs ${need}. Add that to the model, or leave the ${kind} out.`);
}
