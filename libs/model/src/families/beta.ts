// Inclinations and speeds. The paper's prior, ∝ (α + β)^−5/2, is uniform in the mean and in (α + β)^−1/2.
import { MAX_SPEED_KMS } from '../constants';
import type { Coordinate, Parameter } from '../part';
import { betaDistribution } from './beta-distribution';
import { type Family, family, type Property } from './family';

interface BetaDeclaration {
  property: Property;
  /** Ends the parameters' names. */
  subscript: { name: string; symbol: string; latex: string };
  words: string;
  example: { alpha: number; beta: number };
  /** The largest value. */
  scale: number;
  mean: Omit<Coordinate, 'transform'> & { name: string };
}

const CONCENTRATION: Coordinate = {
  limits: [0.1, 1e4],
  prior: { min: 1, max: 400 },
  transform: 'inverse-root',
};

function betaFamily({ property, subscript, words, example, scale, mean }: BetaDeclaration): Family {
  const [alpha, beta, concentration] = ['alpha', 'beta', 'concentration'].map(
    (stem) => `${stem}_${subscript.name}`,
  );
  const shape = (stem: 'alpha' | 'beta', letter: string): Parameter => ({
    words,
    symbol: `${letter}_{${subscript.symbol}}`,
    latex: `\\${stem}_${subscript.latex}`,
    limits: [1e-4, 1e4],
    example: example[stem],
    // Only for a model whose priors name α or β. It spans about what the mean and the concentration do.
    prior: { min: 0.1, max: 400 },
    transform: 'log',
  });
  return family({
    name: 'beta',
    property,
    parameters: { [alpha]: shape('alpha', 'α'), [beta]: shape('beta', 'β') },
    reparameterised: {
      coordinates: { [mean.name]: { ...mean, transform: 'linear' }, [concentration]: CONCENTRATION },
      toCoordinates: (values) => ({
        [mean.name]: (scale * values[alpha]) / (values[alpha] + values[beta]),
        [concentration]: values[alpha] + values[beta],
      }),
      toParameters: (values) => ({
        [alpha]: (values[mean.name] / scale) * values[concentration],
        [beta]: (1 - values[mean.name] / scale) * values[concentration],
      }),
    },
    distribution: (values) => betaDistribution(values[alpha], values[beta], scale),
  });
}

export const betaInclinations = betaFamily({
  property: 'inclination',
  subscript: { name: 'mu', symbol: 'μ', latex: '\\mu' },
  words: 'Inclination shape',
  example: { alpha: 1, beta: 3 },
  scale: 1,
  mean: { name: 'mean_mu', limits: [0.001, 0.999], prior: { min: 0.01, max: 0.99 } },
});

export const betaSpeeds = betaFamily({
  property: 'speed',
  subscript: { name: 'v', symbol: 'v', latex: 'v' },
  words: 'Speed shape',
  example: { alpha: 5.5, beta: 16.5 },
  scale: MAX_SPEED_KMS,
  mean: { name: 'mean_speed', unit: 'km/s', limits: [0.2, 199.8], prior: { min: 2, max: 198 } },
});
