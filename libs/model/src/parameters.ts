// A model's parameters, and values for them.
import { InputError, quote } from '@spicule/messages';
import { partCoordinates } from './coordinates';
import { declaredValues, type Model, PAPER_MODEL, partsOf, suffixed } from './model';
import type { Parameter, Values } from './part';
import { unknownName, withPartsFor } from './switch-on';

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
    const [least, most] = parameters[name].limits;
    if (!(value >= least && value <= most))
      throw new InputError(
        `${name} = ${value} is outside the model's range.`,
        `Give a number from ${least} to ${most}.`,
      );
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

/** The parameters that follow from the priors that a model fixes. Other coordinates keep the example's values. */
function fixedParameters(model: Model): Values {
  const fixed = Object.fromEntries(
    Object.entries(model.priors).filter(([, prior]) => typeof prior === 'number'),
  ) as Values;
  const example = completeParameters(model);
  return Object.fromEntries(
    partsOf(model).flatMap(({ part, suffix }) => {
      const chosen = Object.entries(declaredValues(partCoordinates(part), suffix, fixed)).filter(
        ([, value]) => value !== undefined,
      );
      const { reparameterised, parameters } = part;
      if (!reparameterised || chosen.length === 0) return suffixed(Object.fromEntries(chosen), suffix);
      const coordinates = reparameterised.toCoordinates(declaredValues(parameters, suffix, example));
      return suffixed(
        reparameterised.toParameters({ ...coordinates, ...Object.fromEntries(chosen) }),
        suffix,
      );
    }),
  );
}

/** Switches on the parts that the given values belong to. The others are as the model fixes them, or the example's. */
export function truthOf(given: Values, base: Model = PAPER_MODEL): Truth {
  const model = withPartsFor(base, Object.keys(given));
  return { model, parameters: completeParameters(model, { ...fixedParameters(model), ...given }) };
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
        `--theta has ${quote(item)}, which is not name=number.`,
        'Write it like --theta density=1,width=0.04, with decimal points.',
      );
    });
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i);
  if (twice) throw new InputError(`--theta gives ${twice[0]} twice.`, 'Keep one of the values.');
  return Object.fromEntries(entries);
}
