import { exp } from '@spicule/formula';
import { law } from './law';

/** The flow changes exponentially with height above the bases. */
export const acceleration = law({
  name: 'acceleration',
  parameters: {
    speed_growth: {
      words: 'Growth of speed with height',
      symbol: 'g',
      latex: 'g',
      unit: 'Mm⁻¹',
      limits: [-1, 0.3],
      example: 0,
      prior: { min: -0.2, max: 0.1 },
    },
  },
  mayDescend: false,
  act: ({ flowKms }, { riseMm }, { speed_growth }) => ({
    flowKms: flowKms.times(exp(speed_growth.times(riseMm))),
  }),
});
