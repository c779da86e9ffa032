// Populations on which the mean field is fitted and judged. A seed that was not fitted gives fresh ones.
import { parameterSpace } from '@spicule/inference';
import {
  BASE_HEIGHT_MM,
  BUILT_IN_MODELS,
  completePriors,
  derivedQuantities,
  EXACT_CALIBRATION,
  type Model,
  NLTE_MODEL,
  parseValues,
  type PriorChoices,
  TWO_POPULATIONS_MODEL,
  type Truth,
  truthOf,
  withLighting,
} from '@spicule/model';
import { childKey, seedKey } from '@spicule/numerics';
import { asInReferences } from './compile-reference';

/** Around what is known of real spicules, where the default prior spans far more. */
const LIKE_THE_SUN: PriorChoices = {
  density: { min: 0.07, max: 1 },
  mean_mu: { min: 0.35, max: 0.92 },
  mean_speed: { min: 10, max: 80 },
  concentration_mu: { min: 3, max: 30 },
  concentration_v: { min: 6, max: 60 },
  width: { min: 0.03, max: 0.17 },
  opacity: { min: 2, max: 150 },
  sigma_l: { min: 2.5, max: 7 },
  sigma_r: { min: 0.1, max: 0.45 },
  gas_temperature: { min: 7000, max: 17_000 },
};

export function drawPopulations(
  modelName: string,
  around: 'prior' | 'sun',
  count: number,
  seed: number,
): Truth[] {
  const model = asInReferences(
    withLighting(BUILT_IN_MODELS.find(({ name }) => name === modelName) as Model, 'nlte'),
  );
  const narrowed = Object.entries(around === 'sun' ? LIKE_THE_SUN : {}).flatMap(([name, choice]) =>
    model.populations.map((_, index) => [index === 0 ? name : `${name}_2`, choice]),
  );
  const priors = completePriors(model, EXACT_CALIBRATION, { disc_level: 1 }, Object.fromEntries(narrowed));
  const space = parameterSpace(model, priors, BASE_HEIGHT_MM);
  return space.prior
    .sample(count, childKey(seedKey(seed), modelName, around))
    .map((theta) => ({ model, parameters: space.parametersAt(theta) }));
}

const lit = (
  values: string,
  illumination?: string,
  base = NLTE_MODEL,
): Truth & { illumination?: string } => ({
  ...truthOf(parseValues(values.replaceAll(' ', ',')), base),
  illumination,
});
const POLAR = 'density=0.3 alpha_v=6 width=0.05 sigma_l=5 sigma_r=0.28';

/** Chosen to span the depths. What is left out is the warm example's. The fourth and the last were fitted to. */
export const LIGHTING_CASES = [
  lit(
    'density=1 alpha_mu=1 beta_mu=3 alpha_v=5.5 beta_v=16.5 width=0.037 opacity=0.22 sigma_l=3.2 sigma_r=0.57',
    'falc',
  ),
  lit(`${POLAR} opacity=1`, 'falc'),
  lit(`${POLAR} opacity=10`, 'falc'),
  lit(''),
  lit(
    'density=0.5 alpha_mu=12 beta_mu=1.5 alpha_v=8 beta_v=16 width=0.07 opacity=60 sigma_l=3.5 sigma_r=0.12 gas_temperature=8000',
  ),
  lit(
    'density=0.08 alpha_mu=1.5 beta_mu=2 alpha_v=2 beta_v=16 width=0.15 opacity=8 sigma_l=6 sigma_r=0.45 gas_temperature=15000',
  ),
  lit(`${POLAR} opacity=15 opacity_spread=0.6 fading=0.3 sway=12 torsion=8 down_share=0.3`),
  lit(
    'width=0.08 opacity=40 sigma_l=3 gas_temperature=8000 density_2=0.1 alpha_v_2=10 beta_v_2=12 width_2=0.05 opacity_2=3 sigma_l_2=5 sigma_r_2=0.28 gas_temperature_2=16000',
    undefined,
    TWO_POPULATIONS_MODEL,
  ),
  lit('width=0.06 opacity=170 gas_temperature=9000'),
  lit('density=1 beta_v=60 width=0.025 opacity=40 gas_temperature=8000'),
];

/** Five that were not fitted to. They are not among the deepest, whose photons would take hours to trace. */
export function unseenPopulations(seed: number): Truth[] {
  return drawPopulations('nlte', 'sun', 100, seed)
    .filter(({ model, parameters }) => derivedQuantities(model, parameters).column_depth < 25)
    .slice(0, 5);
}
