// What follows from a model's parameters: its derived quantities, and its warnings.
import { mean } from '@spicule/numerics';
import { isFamily } from './families/family';
import { lightingOf, type Model, wholePartsOf } from './model';
import type { Values } from './part';
import { populationsOf } from './populations-of';
import { possibleParts } from './switch-on';
import type { Caveat, Derived } from './whole-part';

/** A caveat that holds with less probability than this leaves a 90% interval as it is. */
const TELLING_PROBABILITY = 0.05;

export function derivedOf(model: Model): Record<string, Derived> {
  return Object.assign({}, ...wholePartsOf(model).map(({ derived }) => derived));
}

export function derivedQuantities(model: Model, parameters: Values): Values {
  const populations = populationsOf(model, parameters);
  return Object.fromEntries(
    Object.entries(derivedOf(model)).map(([name, { of }]) => [name, of(populations)]),
  );
}

export const isShown = (model: Model, name: string): boolean => !lightingOf(model).supersedes.includes(name);

export const caveatsOf = (model: Model): Caveat[] =>
  wholePartsOf(model).flatMap(({ caveats }) => caveats ?? []);

/** The model's warnings about a posterior, which is given as weighted particles. */
export function modelWarnings(
  model: Model,
  particles: Values[],
  weights: ArrayLike<number>,
): { code: Caveat['code']; message: string }[] {
  return caveatsOf(model).flatMap(({ code, quantity, most, message }) => {
    const { of } = derivedOf(model)[quantity];
    const probability = mean(
      particles.map((parameters) => Number(of(populationsOf(model, parameters)) > most)),
      weights,
    );
    return probability > TELLING_PROBABILITY ? [{ code, message: message(probability) }] : [];
  });
}

/** Whether a 90% interval reaches where the caveat applies. */
export const reaches = ({ quantity, most }: Caveat, estimates: Record<string, { q95: number }>): boolean =>
  estimates[quantity].q95 > most;

/** The parameters and derived quantities that a run with these warnings must not quote. */
export function spoiledBy(warnings: { code: string }[], model: Model): string[] {
  return caveatsOf(model)
    .filter((caveat) => warnings.some(({ code }) => code === caveat.code))
    .flatMap(({ spoils }) => [
      ...spoils.derived,
      ...possibleParts(model).flatMap(({ part, suffix }) =>
        isFamily(part) && spoils.properties.includes(part.property)
          ? Object.keys(part.parameters).map((name) => name + suffix)
          : [],
      ),
    ]);
}
