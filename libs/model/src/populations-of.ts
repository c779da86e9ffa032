// A model with values, as the simulator takes it.
import { familyNamed, lawNamed } from './catalogue';
import { PROPERTIES } from './families/family';
import { type Model, declaredValues, evolves, suffixOf } from './model';
import type { Values } from './part';
import type { Population } from './population';

export function populationsOf(model: Model, parameters: Values): Population[] {
  return model.populations.map((population, index) => {
    const suffix = suffixOf(index);
    const distributions = PROPERTIES.map((property) => {
      const family = familyNamed(model, property, population[property]);
      return [property, family.distribution(declaredValues(family.parameters, suffix, parameters))];
    });
    const laws = population.laws
      .map((name) => lawNamed(model, name))
      .map((law) => ({ law, values: declaredValues(law.parameters, suffix, parameters) }))
      .filter(
        ({ law, values }) =>
          law.actsAtExample ||
          Object.keys(values).some((name) => values[name] !== law.parameters[name].example),
      );
    return {
      density: parameters[`density${suffix}`],
      ...Object.fromEntries(distributions),
      ...(evolves(model) && { lifetimeS: parameters.lifetime }),
      laws,
    };
  });
}

/** Whether plasma may move downwards under this model, at some values of its parameters. */
export function mayDescend(model: Model): boolean {
  return model.populations.some(({ laws }) => laws.some((name) => lawNamed(model, name).mayDescend));
}
