// A model with values, as the simulator takes it.
import { memoised } from '@spicule/numerics';
import { familyNamed, lawNamed } from './catalogue';
import { type Family, PROPERTIES } from './families/family';
import type { Law } from './laws/law';
import { type Scattering, scatteringIn, TEMPERATURE } from './lighting/nlte';
import { type Model, declaredValues, suffixOf } from './model';
import type { Values } from './part';
import type { Population } from './population';

/** A prior with cuts asks for millions of populations, so each model's names are looked up once. */
const partsNamedIn = memoised((model: Model): { families: Family[]; laws: Law[] }[] =>
  model.populations.map((population) => ({
    families: PROPERTIES.map((property) => familyNamed(model, property, population[property])),
    laws: population.laws.map((name) => lawNamed(model, name)),
  })),
);

export function populationsOf(model: Model, parameters: Values): Population[] {
  const isEvolving = model.evolves || partsNamedIn(model).some(({ laws }) => laws.some((law) => law.ages));
  return partsNamedIn(model).map(({ families, laws: all }, index) => {
    const suffix = suffixOf(index);
    const laws = all
      .map((law) => ({ law, values: declaredValues(law.parameters, suffix, parameters) }))
      .filter(
        ({ law, values }) =>
          law.actsAtExample ||
          Object.keys(values).some((name) => values[name] !== law.parameters[name].example),
      );
    const population = { density: parameters[`density${suffix}`], laws } as Population;
    for (const family of families)
      population[family.property] = family.distribution(
        declaredValues(family.parameters, suffix, parameters),
      );
    if (model.lighting === 'nlte') population.temperatureK = parameters[TEMPERATURE + suffix];
    if (isEvolving) population.lifetimeS = parameters.lifetime;
    return population;
  });
}

/** Only the `nlte` lighting has any. */
export function scatteringOf(model: Model, parameters: Values): Scattering | undefined {
  return model.lighting === 'nlte' ? scatteringIn(populationsOf(model, parameters), parameters) : undefined;
}

/** Whether plasma may move downwards under this model, at some values of its parameters. */
export function mayDescend(model: Model): boolean {
  return partsNamedIn(model).some(({ laws }) => laws.some((law) => law.mayDescend));
}
