import { exp, real } from '@spicule/formula';
import { law } from './law';

/** The standard deviation of ln period among spicules. */
const PERIOD_SPREAD = 0.5;

/** Sway and torsion swing back and forth, in each spicule with a period of its own. The spicule does not move. */
export const oscillation = law({
  name: 'oscillation',
  parameters: {
    period: {
      words: 'Median period',
      symbol: 'P',
      latex: 'P',
      unit: 's',
      limits: [1, 1e5],
      example: 100,
      prior: { min: 20, max: 400 },
      transform: 'log',
    },
  },
  mayDescend: false,
  actsAtExample: true,
  ages: true,
  phase: ({ ageS, normal }, { period }) =>
    ageS.times(real(2 * Math.PI).over(period.times(exp(normal().times(PERIOD_SPREAD))))),
  act: () => ({}),
});
