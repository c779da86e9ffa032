import { InputError } from '@spicule/messages';
import { familyNamed } from './catalogue';
import { coordinatesOf, partCoordinates } from './coordinates';
import { derivedOf } from './derived';
import { type Model, suffixOf } from './model';
import type { PriorChoice, PriorChoices } from './part';
import { valuesIn } from './prior-choice';
import { unknownName } from './switch-on';

/** The derived quantities whose priors multiply those of the coordinates. Others, such as a mean speed, are coordinates. */
export function constrainable(model: Model): string[] {
  const coordinates = coordinatesOf({ ...model, priors: {} });
  return Object.keys(derivedOf(model)).filter((name) => !Object.hasOwn(coordinates, name));
}

/**
 * A checked prior for each coordinate, and then those of derived quantities. Later choices win over earlier ones,
 * and those over the model's own.
 */
export function completePriors(model: Model, ...choices: PriorChoices[]): PriorChoices {
  const coordinates = coordinatesOf(model);
  const chosen: PriorChoices = Object.assign({}, model.priors, ...choices);
  const derived = constrainable(model).filter((name) => Object.hasOwn(chosen, name));
  for (const [name, choice] of Object.entries(chosen)) {
    if (derived.includes(name)) {
      if (typeof choice !== 'number') continue;
      throw new InputError(
        `${name} follows from the parameters, so a prior cannot fix it at ${choice}.`,
        'Give it an error or a range, or fix the parameters behind it.',
      );
    }
    if (!Object.hasOwn(coordinates, name)) throw unknownName(model, name, 'prior');
    const [least, most] = coordinates[name].limits;
    if (!valuesIn(choice).every((value) => value >= least && value <= most))
      throw new InputError(
        `The prior of ${name}, ${JSON.stringify(choice)}, is outside the model's range.`,
        `Keep it from ${least} to ${most}.`,
      );
  }
  return Object.fromEntries([
    ...Object.entries(coordinates).map(([name, { prior }]) => [name, chosen[name] ?? prior]),
    ...derived.map((name) => [name, chosen[name]]),
  ]);
}

/**
 * Two populations with the same parts and priors could swap their labels. Then the first is taken to be the slower,
 * and these are the two coordinates to keep in order. If the speed has no range, the first that has one serves.
 */
export function orderedPair(model: Model, priors: PriorChoices): [string, string] | undefined {
  const { populations } = model;
  const suffix = suffixOf(1);
  const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  const seconds = Object.keys(priors).filter((name) => name.endsWith(suffix));
  const alike =
    same(populations[0], populations[1]) &&
    seconds.every((name) => same(priors[name], priors[name.slice(0, -suffix.length)]));
  const [speed] = Object.keys(partCoordinates(familyNamed(model, 'speed', populations[0].speed)));
  const isRange = (choice: PriorChoice): boolean => typeof choice === 'object' && 'min' in choice;
  const name = [speed, ...Object.keys(priors)].find((first) => isRange(priors[first + suffix]));
  return alike && name !== undefined ? [name, name + suffix] : undefined;
}
