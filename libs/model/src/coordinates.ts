// The numbers that take a prior, and the way between them and the parameters.
import { type Model, declaredValues, partsOf, suffixed } from './model';
import { type Coordinate, type Part, TRANSFORMS, type Values } from './part';

export function partCoordinates({ parameters, reparameterised }: Part): Record<string, Coordinate> {
  if (reparameterised) return reparameterised.coordinates;
  return Object.fromEntries(
    Object.entries(parameters).map(([name, { limits, unit, example, prior, transform = 'linear' }]) => [
      name,
      { limits, unit, prior: prior ?? example, transform },
    ]),
  );
}

export function coordinatesOf(model: Model): Record<string, Coordinate> {
  return Object.fromEntries(
    partsOf(model).flatMap(({ part, suffix }) => suffixed(partCoordinates(part), suffix)),
  );
}

/** @param parts the model's, for a caller that asks often */
export function parametersAt(model: Model, coordinates: Values, parts = partsOf(model)): Values {
  const parameters: Values = {};
  for (const { part, suffix } of parts) {
    const given = declaredValues(part.reparameterised?.coordinates ?? part.parameters, suffix, coordinates);
    const values = part.reparameterised?.toParameters(given) ?? given;
    for (const name in values) parameters[name + suffix] = values[name];
  }
  return parameters;
}

/** Each coordinate after its transform, which is where priors are uniform or normal, and where samplers work. */
export function workingCoordinates(model: Model, parameters: Values): Values {
  return Object.fromEntries(
    partsOf(model).flatMap(({ part, suffix }) => {
      const given = declaredValues(part.parameters, suffix, parameters);
      const values = part.reparameterised?.toCoordinates(given) ?? given;
      return Object.entries(partCoordinates(part)).map(([name, { transform }]) => [
        name + suffix,
        TRANSFORMS[transform].to(values[name]),
      ]);
    }),
  );
}
