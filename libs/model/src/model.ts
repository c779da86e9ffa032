// A model is plain JSON. It is stored with a run, and sent to workers.
import { familyNamed, lawNamed } from './catalogue';
import { CALIBRATION, SURFACE_DENSITY } from './common-parts';
import { EVOLUTION } from './evolution';
import { PROPERTIES, type Property } from './families/family';
import { FOREST } from './forest';
import type { Law } from './laws/law';
import { WAVES } from './lighting/waves';
import { DISC_LIGHTING } from './lighting/disc';
import type { Lighting, LightingName } from './lighting/lighting';
import { NLTE_LIGHTING } from './lighting/nlte';
import { OBSERVERS_TERMS } from './observers';
import type { Part, PriorChoices } from './part';
import type { RecordedPart } from './user-parts/recorded-part';
import type { WholePart } from './whole-part';

/** The name of a family for each property, and the names of the laws. */
export type PopulationModel = Record<Property, string> & { laws: string[] };

export interface Model {
  name: string;
  /** Forests that stand among each other, on the same rays. */
  populations: PopulationModel[];
  /** Without one, it is `disc`. */
  lighting?: LightingName;
  /** Those that differ from what the parts declare. */
  priors: PriorChoices;
  /** Whether spicules are born and die. A law that reads their age implies it. */
  evolves?: boolean;
  /** Whether a fit also tries the plain forest, in which the added parts are off, and mixes the two. */
  plainForest?: boolean;
  /** Families and laws from a user's module, which it may name besides the built-in ones. */
  parts?: RecordedPart[];
}

export const MAX_POPULATIONS = 2;

export const PAPER_POPULATION: PopulationModel = {
  inclination: 'beta',
  speed: 'beta',
  width: 'constant',
  opacity: 'constant',
  length: 'rayleigh',
  radius: 'rayleigh',
  laws: [],
};

export const PAPER_MODEL: Model = { name: 'paper', populations: [PAPER_POPULATION], priors: {} };

/** The first population's parameters have their plain names, and the second's end in `_2`. */
export const suffixOf = (population: number): string => (population === 0 ? '' : `_${population + 1}`);

/** A part, and what the names of its parameters end in. */
export interface PlacedPart {
  part: Part;
  suffix: string;
}

export const LIGHTINGS: Record<LightingName, Lighting> = { disc: DISC_LIGHTING, nlte: NLTE_LIGHTING };

export const lightingOf = ({ lighting = 'disc' }: Pick<Model, 'lighting'>): Lighting => LIGHTINGS[lighting];

/** `disc` goes unnamed, so that one model has one form. */
export function withLighting(model: Model, lighting = model.lighting): Model {
  const relit = { ...model, lighting };
  if (lightingOf(relit) === DISC_LIGHTING) delete relit.lighting;
  return relit;
}

const hasLaw = (model: Model, fits: (law: Law) => unknown): boolean =>
  model.populations.some(({ laws }) => laws.some((name) => fits(lawNamed(model, name))));

export const evolves = (model: Model): boolean => model.evolves || hasLaw(model, ({ ages }) => ages);

export const evolving = (model: Model): Model => (evolves(model) ? model : { ...model, evolves: true });

export function wholePartsOf(model: Model): WholePart[] {
  const lighting = lightingOf(model);
  const hasWaves = lighting.name === 'nlte' && hasLaw(model, ({ phase }) => phase !== undefined);
  return [
    FOREST,
    OBSERVERS_TERMS,
    lighting,
    CALIBRATION,
    ...(evolves(model) ? [EVOLUTION] : []),
    ...(hasWaves ? [WAVES] : []),
  ];
}

const litParts = new Map(Object.values(LIGHTINGS).map((lighting) => [lighting, new WeakMap<Part, Part>()]));

/** The part with the examples and priors that the model's lighting gives it. */
function lit(model: Model, part: Part): Part {
  const lighting = lightingOf(model);
  const known = litParts.get(lighting) as WeakMap<Part, Part>;
  if (!known.has(part)) {
    const adjusted = Object.entries(part.parameters).map(([name, parameter]) => [
      name,
      { ...parameter, ...lighting.adjusts[name] },
    ]);
    const changes = Object.keys(part.parameters).some((name) => name in lighting.adjusts);
    known.set(part, changes ? { ...part, parameters: Object.fromEntries(adjusted) } : part);
  }
  return known.get(part) as Part;
}

/** A part whose priors are usually on other numbers takes them on its parameters, if the model's priors name one. */
function placed({ priors }: Model, part: Part, suffix: string): PlacedPart {
  const direct = part.reparameterised && Object.keys(part.parameters).some((name) => name + suffix in priors);
  return { part: direct ? { ...part, reparameterised: undefined } : part, suffix };
}

export function partsOf(model: Model): PlacedPart[] {
  const ofPopulations = model.populations.flatMap((population, index) =>
    [
      SURFACE_DENSITY,
      ...PROPERTIES.map((property) => familyNamed(model, property, population[property])),
      ...population.laws.map((name) => lawNamed(model, name)),
      ...lightingOf(model).ofPopulations,
    ].map((part) => placed(model, lit(model, part), suffixOf(index))),
  );
  return [...ofPopulations, ...wholePartsOf(model).map((part) => ({ part, suffix: '' }))];
}

/** The entries of `record`, with `suffix` after each name. */
export function suffixed<Value>(record: Record<string, Value>, suffix: string): [string, Value][] {
  return Object.entries(record).map(([name, value]) => [name + suffix, value]);
}

/** The values of the names in `declared`, without their suffix. */
export function declaredValues(
  declared: object,
  suffix: string,
  values: Record<string, number>,
): Record<string, number> {
  const picked: Record<string, number> = {};
  for (const name in declared) picked[name] = values[name + suffix];
  return picked;
}
