// A model's parameters, and values for them.
import { InputError, quote, setting } from '@spicule/messages';
import { declaredValues, lightingOf, type Model, PAPER_MODEL, partsOf, suffixed, suffixOf } from './model';
import type { Parameter, Values } from './part';
import { populationsOf } from './populations-of';
import { mixedForms, unknownName, withPartsFor } from './switch-on';

/** A value for each of a model's parameters. */
export type Parameters = Values;

const declared = (model: Model): [string, Parameter][] =>
  partsOf(model).flatMap(({ part, suffix }) => suffixed(part.parameters, suffix));

const PAPER_NAMES = declared(PAPER_MODEL).map(([name]) => name);

/** The paper's and the calibration's come first, so that they keep their columns under every model. */
export function parametersOf(model: Model): Record<string, Parameter> {
  const place = (name: string): number =>
    PAPER_NAMES.includes(name) ? PAPER_NAMES.indexOf(name) : PAPER_NAMES.length;
  return Object.fromEntries(declared(model).sort(([a], [b]) => place(a) - place(b)));
}

/** Checks the given values, and takes the example's for the rest. */
export function completeParameters(model: Model, given: Values = {}): Parameters {
  const parameters = parametersOf(model);
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(parameters, name)) throw unknownName(model, name, 'parameter');
    checkRange(name, value, parameters[name].limits);
  }
  return Object.fromEntries(
    Object.entries(parameters).map(([name, { example }]) => [name, given[name] ?? example]),
  );
}

/** One Sun: a model with a value for each parameter. */
export interface Truth {
  model: Model;
  parameters: Parameters;
}

function checkRange(name: string, value: number, [least, most]: [number, number]): void {
  if (value >= least && value <= most) return;
  throw new InputError(
    `${name} = ${value} is outside the model's range.`,
    `Give a number from ${least} to ${most}.`,
  );
}

/** The parameters with these values, which may be of parameters or of coordinates, such as a mean speed. */
function withValues(model: Model, parameters: Parameters, values: Values): Parameters {
  const changed = { ...parameters, ...values };
  for (const placed of partsOf({ ...model, priors: {} })) {
    const { part, suffix } = placed;
    const given = Object.entries(part.reparameterised?.coordinates ?? {}).filter(
      ([name]) => name + suffix in values,
    );
    if (!part.reparameterised || given.length === 0) continue;
    if (Object.keys(part.parameters).some((name) => name + suffix in values))
      throw mixedForms(given[0][0] + suffix, placed);
    const coordinates = part.reparameterised.toCoordinates(
      declaredValues(part.parameters, suffix, parameters),
    );
    for (const [name, { limits }] of given) {
      checkRange(name + suffix, (coordinates[name] = values[name + suffix]), limits);
      Reflect.deleteProperty(changed, name + suffix);
    }
    Object.assign(
      changed,
      Object.fromEntries(suffixed(part.reparameterised.toParameters(coordinates), suffix)),
    );
  }
  return completeParameters(model, changed);
}

/** Switches on the parts that the given values belong to. The others are `others`, as the model fixes them, or the example's. */
export function truthOf(given: Values, base: Model = PAPER_MODEL, others: Values = {}): Truth {
  const model = withPartsFor(base, Object.keys(given));
  const fixed = Object.entries(model.priors).filter(([, prior]) => typeof prior === 'number');
  const usual = withValues(model, completeParameters(model), Object.fromEntries(fixed) as Values);
  const parameters = withValues(model, { ...usual, ...others }, given);
  populationsOf(model, parameters).forEach((population, index) =>
    lightingOf(model).checkPopulation?.(population, suffixOf(index)),
  );
  return { model, parameters };
}

/** From a list such as `density=1,width=0.04`. */
export function parseValues(text: string): Values {
  const entries = text
    .split(',')
    .filter((item) => item.trim() !== '')
    .map((item): [string, number] => {
      const [name, value = '', ...rest] = item.split('=').map((part) => part.trim());
      if (value !== '' && rest.length === 0 && Number.isFinite(Number(value))) return [name, Number(value)];
      throw new InputError(
        `${setting('theta')} has ${quote(item)}, which is not name=number.`,
        'Write it like density=1,width=0.04, with decimal points.',
      );
    });
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i);
  if (twice) throw new InputError(`${setting('theta')} gives ${twice[0]} twice.`, 'Keep one of the values.');
  return Object.fromEntries(entries);
}
