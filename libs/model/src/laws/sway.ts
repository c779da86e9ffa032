import { law } from './law';

/** Each spicule moves across its axis, with a normal velocity in either direction. */
export const sway = law({
  name: 'sway',
  parameters: {
    sway: {
      words: 'Sway',
      symbol: 'v_{sway}',
      latex: 'v_\\mathrm{sway}',
      unit: 'km/s',
      limits: [0, 100],
      example: 0,
      prior: { min: 0, max: 30 },
    },
  },
  mayDescend: true,
  act: ({ sidewaysKms, forwardKms }, { wave }, { sway }) => ({
    sidewaysKms: sidewaysKms.plus(sway.times(wave())),
    forwardKms: forwardKms.plus(sway.times(wave())),
  }),
});
