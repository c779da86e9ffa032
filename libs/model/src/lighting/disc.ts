// The paper's lighting: each spicule scatters the light of the bare disc, once.
import { setting } from '@spicule/messages';
import type { Caveat } from '../whole-part';
import type { Lighting } from './lighting';

/** A thick spicule shades itself, and lights itself and its neighbours. */
export const OPTICALLY_THICK: Caveat = {
  code: 'optically-thick',
  quantity: 'tau0',
  most: 1,
  spoils: {
    properties: ['opacity', 'length', 'radius'],
    derived: ['mean_length', 'diameter', 'tau0', 'filling_factor', 'apparent_height'],
  },
  message: (probability) =>
    `Single spicules are optically thick (tau0 > 1) with probability ${Math.round(100 * probability)}%, but the model's source function holds only for thin ones. Do not quote the opacity, tau0, the lengths, the radii or the filling factor from this run. ${setting('lighting', 'nlte')} holds for thick spicules.`,
};

export const DISC_LIGHTING: Lighting = {
  name: 'disc',
  illumination: 'falc',
  ofPopulations: [],
  parameters: {},
  supersedes: [],
  adjusts: {},
  caveats: [OPTICALLY_THICK],
};
