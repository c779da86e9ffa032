import { type Model, PAPER_MODEL, PAPER_POPULATION } from './model';

export const NLTE_MODEL: Model = { ...PAPER_MODEL, name: 'nlte', lighting: 'nlte' };

export const EXTENDED_MODEL: Model = {
  ...NLTE_MODEL,
  name: 'extended',
  plainForest: true,
  populations: [
    {
      ...PAPER_POPULATION,
      width: 'log-normal',
      opacity: 'log-normal',
      length: 'weibull',
      radius: 'weibull',
      // Downflows are left out, because spectra above the limb cannot tell them from upflows.
      laws: ['fading', 'acceleration', 'broadening', 'sway', 'torsion'],
    },
  ],
};

export const TWO_POPULATIONS_MODEL: Model = {
  ...NLTE_MODEL,
  name: 'two-populations',
  populations: [PAPER_POPULATION, PAPER_POPULATION],
};

/** What a comparison takes by default. */
export const COMPARED_MODELS: Model[] = [PAPER_MODEL, EXTENDED_MODEL, TWO_POPULATIONS_MODEL];

export const BUILT_IN_MODELS: Model[] = [...COMPARED_MODELS, NLTE_MODEL];

/** The paper's method cannot fit more than the paper's model. */
export const defaultModel = (method?: string): Model => (method === 'paper' ? PAPER_MODEL : EXTENDED_MODEL);
