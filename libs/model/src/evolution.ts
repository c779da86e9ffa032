// Spicules are born at random, and die after lives that are exponential. So each moment shows the same kind of forest.
import { sum } from '@spicule/numerics';
import type { WholePart } from './whole-part';

export const EVOLUTION: WholePart<'lifetime'> = {
  name: 'evolution',
  parameters: {
    /** All populations share it. */
    lifetime: {
      words: 'Mean lifetime',
      symbol: 't_{life}',
      latex: 't_\\mathrm{life}',
      unit: 's',
      limits: [0.1, 1e5],
      example: 150,
      prior: { min: 20, max: 1000 },
      transform: 'log',
    },
  },
  derived: {
    /** In a steady state, as many are born as die. */
    birth_rate: {
      words: 'Birth rate',
      symbol: 'B',
      latex: 'B',
      unit: 'Mm⁻² s⁻¹',
      of: (populations) => sum(populations.map(({ density, lifetimeS = Infinity }) => density / lifetimeS)),
    },
  },
};
