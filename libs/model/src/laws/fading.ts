import { exp } from '@spicule/formula';
import { law } from './law';

/** The opacity falls exponentially with height above the bases. */
export const fading = law({
  name: 'fading',
  parameters: {
    fading: {
      words: 'Fading with height',
      symbol: 'f',
      latex: 'f',
      unit: 'Mm⁻¹',
      limits: [0, 5],
      example: 0,
      prior: { min: 0, max: 1 },
    },
  },
  mayDescend: false,
  act: ({ opacityPerMm }, { riseMm }, { fading }) => ({
    opacityPerMm: opacityPerMm.times(exp(fading.times(-1).times(riseMm))),
  }),
});
