import { law } from './law';

/** Each spicule turns as a solid body, with a normal speed at one radius from its axis. */
export const torsion = law({
  name: 'torsion',
  parameters: {
    torsion: {
      words: 'Torsion',
      symbol: 'v_{tor}',
      latex: 'v_\\mathrm{tor}',
      unit: 'km/s',
      limits: [0, 100],
      example: 0,
      prior: { min: 0, max: 30 },
    },
  },
  mayDescend: false,
  act: ({ turningKms }, { offset, wave }, { torsion }) => ({
    turningKms: turningKms.plus(torsion.times(wave()).times(offset)),
  }),
});
