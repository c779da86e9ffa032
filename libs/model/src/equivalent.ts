// The paper's nine parameters for any model, so that the results of different models can be set side by side.
import { mean, sum } from '@spicule/numerics';
import { familyNamed, lawNamed } from './catalogue';
import { CALIBRATION } from './common-parts';
import { MAX_SPEED_KMS } from './constants';
import { type Family, PROPERTIES, type Property } from './families/family';
import { TEMPERATURE } from './lighting/nlte';
import { type Model, declaredValues, PAPER_POPULATION, suffixed, suffixOf } from './model';
import type { Parameters } from './parameters';
import type { Part } from './part';
import { populationsOf } from './populations-of';

/** A user's family may give all spicules one speed, which no Beta distribution does. */
const LEAST_VARIANCE = 1e-15;
const RAYLEIGH_MEAN = Math.sqrt(Math.PI / 2);

/**
 * The one population of the paper's kind that is as dense as all the model's spicules together, and has the same
 * mean length and radius, the same mean and variance of inclination and of speed, and their median opacity and
 * width, and their mean temperature if they have one. Under the paper's model, these are the parameters themselves.
 */
export function paperEquivalent(model: Model, parameters: Parameters): Parameters {
  const populations = populationsOf(model, parameters);
  const densities = populations.map(({ density }) => density);
  const moment = (property: Property, order: number): number =>
    mean(
      populations.map((population) => population[property].moment(order)),
      densities,
    );
  const median = (property: Property): number =>
    Math.exp(
      mean(
        populations.map((population) => Math.log(population[property].quantile(0.5))),
        densities,
      ),
    );
  const betaShapes = (property: Property, scale: number): number[] => {
    const [first, second] = [moment(property, 1) / scale, moment(property, 2) / scale ** 2];
    const concentration = (first - second) / Math.max(second - first ** 2, LEAST_VARIANCE);
    return [first * concentration, (1 - first) * concentration];
  };
  const [alpha_mu, beta_mu] = betaShapes('inclination', 1);
  const [alpha_v, beta_v] = betaShapes('speed', MAX_SPEED_KMS);
  return {
    density: sum(densities),
    alpha_mu,
    beta_mu,
    alpha_v,
    beta_v,
    width: median('width'),
    opacity: median('opacity'),
    sigma_l: moment('length', 1) / RAYLEIGH_MEAN,
    sigma_r: moment('radius', 1) / RAYLEIGH_MEAN,
    ...(model.lighting === 'nlte' && {
      [TEMPERATURE]: mean(
        populations.map(({ temperatureK = NaN }) => temperatureK),
        densities,
      ),
    }),
    ...declaredValues(CALIBRATION.parameters, '', parameters),
  };
}

/** What an observer wants first. Only some lightings give the last two. */
export const LEADING_QUANTITIES = [
  'density',
  'mean_length',
  'diameter',
  'mean_mu',
  'mean_speed',
  TEMPERATURE,
  'mass_flux_5mm',
];

/** What is shown where runs or models stand side by side. */
export const HEADLINE_QUANTITIES = [...LEADING_QUANTITIES, 'width', 'opacity', 'tau0', 'filling_factor'];

const examplesOf = ({ parameters }: Part): Parameters =>
  Object.fromEntries(Object.entries(parameters).map(([name, { example }]) => [name, example]));

/** Whether the family has the paper's parameters, and is the paper's distribution at the examples of its others. */
function extendsPapers(family: Family, papers: Family): boolean {
  if (!Object.keys(papers.parameters).every((name) => name in family.parameters)) return false;
  const [extended, plain] = [family, papers].map(({ distribution }) => distribution(examplesOf(family)));
  return [0.1, 0.5, 0.9].every(
    (share) => Math.abs(extended.quantile(share) / plain.quantile(share) - 1) < 0.01,
  );
}

/** The parameters that a model adds to the paper's spicules, each with the value that gives those back. */
export function extensionsOf(model: Model): Parameters {
  const added = model.populations.flatMap((population, index) => {
    const ofFamilies = PROPERTIES.flatMap((property) => {
      const [family, papers] = [population, PAPER_POPULATION].map((of) =>
        familyNamed(model, property, of[property]),
      );
      if (family === papers || !extendsPapers(family, papers)) return [];
      return Object.entries(examplesOf(family)).filter(([name]) => !(name in papers.parameters));
    });
    const ofLaws = population.laws
      .map((name) => lawNamed(model, name))
      .flatMap((law) => (law.actsAtExample ? [] : Object.entries(examplesOf(law))));
    return suffixed(Object.fromEntries([...ofFamilies, ...ofLaws]), suffixOf(index));
  });
  return Object.fromEntries(added);
}
