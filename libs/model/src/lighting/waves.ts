import type { WholePart } from '../whole-part';
import { totalFlux } from './nlte';

/** For a model that knows both the gas's density and that its sway is a wave. */
export const WAVES: WholePart = {
  name: 'waves',
  parameters: {},
  derived: {
    wave_flux_5mm: {
      words: 'Energy flux of transverse waves at 5 Mm, for 10 G',
      symbol: 'F_{w,5}',
      latex: 'F_\\mathrm{w,5}',
      unit: 'erg cm⁻² s⁻¹',
      of: totalFlux('waveErgCm2S', 5),
    },
  },
};
