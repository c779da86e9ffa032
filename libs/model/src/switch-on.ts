// Naming a parameter in a value or a prior brings its part into the model.
import { InputError, quote, setting, suggest } from '@spicule/messages';
import { range } from '@spicule/numerics';
import { familiesOf, lawsOf } from './catalogue';
import { SURFACE_DENSITY } from './common-parts';
import { partCoordinates } from './coordinates';
import { EVOLUTION } from './evolution';
import { isFamily } from './families/family';
import { WAVES } from './lighting/waves';
import type { Lighting } from './lighting/lighting';
import {
  evolving,
  LIGHTINGS,
  MAX_POPULATIONS,
  type Model,
  PAPER_MODEL,
  PAPER_POPULATION,
  partsOf,
  type PlacedPart,
  type PopulationModel,
  suffixed,
  suffixOf,
  wholePartsOf,
} from './model';
import type { Part, PriorChoices } from './part';
import type { Derived, WholePart } from './whole-part';

type Kind = 'parameter' | 'prior';

/** A value and a prior may each name a parameter or a coordinate. */
function namesIn({ part, suffix }: PlacedPart): string[] {
  return Object.keys({ ...partCoordinates(part), ...part.parameters }).map((name) => name + suffix);
}

const declares = (placed: PlacedPart, name: string): boolean => namesIn(placed).includes(name);

const ALL_LIGHTINGS = Object.values(LIGHTINGS);

const possibleWholeParts = (model: Model): WholePart[] => [
  ...new Set([...wholePartsOf(evolving(model)), ...ALL_LIGHTINGS, WAVES]),
];

/** Under any lighting, and if it evolves. */
export function possibleDerived(model: Model): Record<string, Derived> {
  return Object.assign({}, ...possibleWholeParts(model).map(({ derived }) => derived));
}

/** Every part that the model can name, in each of so many populations. */
export function possibleParts(model: Model, populations = MAX_POPULATIONS): PlacedPart[] {
  const parts = range(populations).flatMap((index) =>
    [
      SURFACE_DENSITY,
      ...familiesOf(model),
      ...lawsOf(model),
      ...ALL_LIGHTINGS.flatMap(({ ofPopulations }) => ofPopulations),
    ].map((part) => ({
      part,
      suffix: suffixOf(index),
    })),
  );
  return [...parts, ...possibleWholeParts(model).map((part) => ({ part, suffix: '' }))];
}

/** The names that the model has, or would have with more parts on. */
export function possibleNames(model = PAPER_MODEL, populations = MAX_POPULATIONS): string[] {
  return [...new Set(possibleParts(model, populations).flatMap(namesIn))];
}

/** Those, and the derived quantities. */
export function priorNames(model = PAPER_MODEL, populations = MAX_POPULATIONS): string[] {
  const derived = Object.keys(possibleDerived(model));
  return [...new Set([...possibleNames(model, populations), ...derived])];
}

function withPartFor(model: Model, index: number, name: string): PopulationModel {
  const [population, suffix] = [model.populations[index], suffixOf(index)];
  const has = (part: Part): boolean => declares({ part, suffix }, name);
  const [family, law] = [familiesOf(model).find(has), lawsOf(model).find(has)];
  // A family that was chosen stays.
  if (family && population[family.property] === PAPER_POPULATION[family.property])
    return { ...population, [family.property]: family.name };
  return law ? { ...population, laws: [...population.laws, law.name] } : population;
}

/** Adds the laws, and changes to the families, that these names need. Names that no part has are passed over. */
export function withPartsFor(base: Model, names: string[]): Model {
  // In a fixed order, so that the order of the flags changes no result.
  return names.toSorted().reduce((model, name) => {
    if (partsOf(model).some((placed) => declares(placed, name))) return model;
    if (Object.hasOwn(EVOLUTION.parameters, name)) return evolving(model);
    return { ...model, populations: model.populations.map((_, index) => withPartFor(model, index, name)) };
  }, base);
}

/** Lets the parts whose parameters these priors name, in place of their usual coordinates, take priors on those. */
export function withFormsFor(model: Model, names: string[]): Model {
  const defaults = partsOf(model)
    .filter(
      ({ part, suffix }) =>
        part.reparameterised && Object.keys(part.parameters).some((name) => names.includes(name + suffix)),
    )
    .flatMap(({ part, suffix }) => suffixed(part.parameters, suffix))
    .map(([name, { prior, example }]) => [name, prior ?? example]);
  return { ...model, priors: { ...model.priors, ...Object.fromEntries(defaults) } };
}

export function mixedForms(name: string, { part, suffix }: PlacedPart): InputError {
  const [parameters, coordinates] = [part.parameters, partCoordinates(part)].map((form) =>
    Object.keys(form)
      .map((stem) => stem + suffix)
      .join(' and '),
  );
  return new InputError(
    `${name} cannot be given beside ${parameters.replace(' and ', ' or ')}, which describe the same distribution.`,
    `Give either ${parameters}, or ${coordinates}.`,
  );
}

export function unknownName(model: Model, name: string, kind: Kind): InputError {
  const possible = possibleNames(model, model.populations.length);
  const namesOf = (lighting: Lighting): string[] => [
    ...Object.keys({ ...lighting.parameters, ...lighting.derived }),
    ...lighting.ofPopulations.flatMap((part) =>
      model.populations.flatMap((_, index) => namesIn({ part, suffix: suffixOf(index) })),
    ),
  ];
  const needed = ALL_LIGHTINGS.find((lighting) => namesOf(lighting).includes(name));
  if (needed)
    return new InputError(
      `The model ${quote(model.name)} has no ${kind} ${quote(name)}.`,
      `It belongs to another lighting: add ${setting('lighting', needed.name)}.`,
    );
  if (!possibleNames(model).includes(name))
    return new InputError(`There is no ${kind} ${quote(name)}.`, suggest(name, possible));
  const isInUse = ({ part, suffix }: PlacedPart): boolean =>
    partsOf(model).some(
      (used) =>
        Object.keys(used.part.parameters).join() === Object.keys(part.parameters).join() &&
        used.suffix === suffix,
    );
  const otherForm = possibleParts(model).find(
    (placed) => placed.part.reparameterised && declares(placed, name) && isInUse(placed),
  );
  if (otherForm) return mixedForms(name, otherForm);
  const problem = `The model ${quote(model.name)} has no ${kind} ${quote(name)}.`;
  const owner = possibleParts(model, model.populations.length).find((placed) => declares(placed, name))?.part;
  if (!owner)
    return new InputError(
      problem,
      `It belongs to a second population: add ${setting('model', 'two-populations')}.`,
    );
  if (owner === EVOLUTION) return new InputError(problem, 'Add "evolves": true to the model.');
  const need = isFamily(owner) ? `"${owner.property}": "${owner.name}"` : `"${owner.name}" among the laws`;
  return new InputError(problem, `It needs ${need}. Add that to the model, or leave the ${kind} out.`);
}

/**
 * Refuses a name that none of the models' parts has, on or off.
 * @param file that gave the priors
 */
export function checkPriorNames(priors: PriorChoices | undefined, models: Model[], file?: string): void {
  const known = (populations: number): string[] => [
    ...new Set(models.flatMap((model) => priorNames(model, populations))),
  ];
  const name = Object.keys(priors ?? {}).find((given) => !known(MAX_POPULATIONS).includes(given));
  if (name !== undefined)
    throw new InputError(
      `${file ? `${file}, at priors: there` : 'There'} is no prior ${quote(name)}.`,
      suggest(name, known(1)),
    );
}
