import { ifLess } from '@spicule/formula';
import { law } from './law';

/** Some spicules flow down their axis. */
export const downflows = law({
  name: 'downflows',
  parameters: {
    down_share: {
      words: 'Share of downflows',
      symbol: 'p_{↓}',
      latex: 'p_\\downarrow',
      limits: [0, 1],
      example: 0,
      prior: { min: 0, max: 1 },
    },
  },
  mayDescend: true,
  act: ({ flowKms }, { uniform }, { down_share }) => ({
    flowKms: flowKms.times(ifLess(uniform(), down_share, -1, 1)),
  }),
});
