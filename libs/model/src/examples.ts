import { EXTENDED_MODEL, NLTE_MODEL } from './built-in-models';
import { type Truth, truthOf } from './parameters';

/** Close to the paper's results. */
export const EXAMPLE: Truth = truthOf({});

/** Made up to be about as bright and as tall as the real polar limb. */
export const POLAR_EXAMPLE: Truth = truthOf({
  density: 0.3,
  alpha_mu: 4,
  beta_mu: 2.5,
  alpha_v: 6,
  beta_v: 17,
  width: 0.05,
  opacity: 1,
  sigma_l: 5,
  sigma_r: 0.28,
});

/** The same limb, with spicules that do more than the paper's. */
export const RICHER_POLAR_EXAMPLE: Truth = truthOf({
  ...POLAR_EXAMPLE.parameters,
  alpha_v: 5,
  width: 0.045,
  opacity: 1.6,
  sigma_l: 5.3,
  opacity_spread: 0.5,
  width_spread: 0.2,
  fading: 0.12,
  sway: 12,
  torsion: 8,
  down_share: 0.3,
});

/** Made up to be as thick as real spicules probably are: 11,000 K and 0.1 dyn/cm². */
export const WARM_EXAMPLE: Truth = truthOf({}, NLTE_MODEL);

/** The same with every law and spread on, as in the simulations of a default run. */
export const RICHER_WARM_EXAMPLE: Truth = truthOf(
  {
    opacity_spread: 0.4,
    width_spread: 0.2,
    fading: 0.1,
    speed_growth: -0.02,
    width_growth: 0.02,
    sway: 10,
    torsion: 5,
  },
  EXTENDED_MODEL,
);
