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

/** From coordinates to parameters. A prior with cuts asks millions of times, so the names are worked out once. */
export function parametersAt(model: Model): (coordinates: Values) => Values {
  const parts = partsOf(model);
  const names = parts.flatMap(({ part, suffix }) =>
    Object.keys(part.parameters).map((name) => name + suffix),
  );
  const blank: Values = Object.fromEntries(names.map((name) => [name, NaN]));
  const mapped = parts.flatMap(({ part, suffix }) =>
    part.reparameterised ? { ...part.reparameterised, suffix } : [],
  );
  const sampled = coordinatesOf(model);
  const direct = names.filter((name) => name in sampled);
  return (coordinates) => {
    const parameters = { ...blank };
    for (const name of direct) parameters[name] = coordinates[name];
    for (const { coordinates: declared, toParameters, suffix } of mapped) {
      const values = toParameters(declaredValues(declared, suffix, coordinates));
      for (const name in values) parameters[name + suffix] = values[name];
    }
    return parameters;
  };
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
