import { exp } from '@spicule/formula';
import { law } from './law';

/** The Doppler width changes exponentially with height above the bases, as waves grow in the thinning gas. */
export const broadening = law({
  name: 'broadening',
  parameters: {
    width_growth: {
      words: 'Growth of width with height',
      symbol: 'g_{w}',
      latex: 'g_\\mathrm{w}',
      unit: 'Mm⁻¹',
      limits: [-0.2, 0.2],
      example: 0,
      prior: { min: -0.05, max: 0.1 },
    },
  },
  mayDescend: false,
  act: ({ widthA }, { riseMm }, { width_growth }) => ({
    widthA: widthA.times(exp(width_growth.times(riseMm))),
  }),
});
