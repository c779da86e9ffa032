// The population in the terms of those who measure single spicules, and what they have found.
import { mean, range } from '@spicule/numerics';
import { ANGSTROM_PER_KMS, BASE_HEIGHT_MM, BOLTZMANN_J_PER_K, MAGNESIUM_KG } from './constants';
import { meanOf } from './forest';
import type { Population } from './population';
import type { WholePart } from './whole-part';

/** The midpoint rule in t, for shares sin² t. It follows a distribution's tails, and gives mean angles to 0.1°. */
const STEPS = range(24).map((k) => ((k + 0.5) * Math.PI) / 48);
const [SHARES, WEIGHTS] = [STEPS.map((t) => Math.sin(t) ** 2), STEPS.map((t) => Math.sin(2 * t))];
/** Of azimuths over a quarter of the circle, from the line of sight. */
const AZIMUTH_SINES = range(16).map((k) => Math.sin(((k + 0.5) * Math.PI) / 32));

const meanDegrees = ({ inclination }: Population, angleAt: (mu: number) => number): number =>
  (180 / Math.PI) *
  mean(
    SHARES.map((share) => angleAt(inclination.quantile(share))),
    WEIGHTS,
  );

/** On the sky, tan θ′ = tan θ sin φ. */
const projectedAngle = (mu: number): number =>
  mean(AZIMUTH_SINES.map((sine) => Math.atan2(Math.sqrt(1 - mu * mu) * sine, mu)));

/** 2kT/m at 10,000 K, in (km/s)². */
const THERMAL_SPEED_SQUARED = (2 * BOLTZMANN_J_PER_K * 1e4) / MAGNESIUM_KG / 1e6;

export const OBSERVERS_TERMS: WholePart = {
  name: 'observers',
  parameters: {},
  derived: {
    mean_inclination: {
      words: 'Mean inclination',
      symbol: 'E(θ)',
      latex: '\\mathrm{E}(\\theta)',
      unit: '°',
      of: meanOf((population) => meanDegrees(population, Math.acos)),
    },
    apparent_inclination: {
      words: 'Mean inclination on the sky',
      symbol: 'E(θ_{sky})',
      latex: '\\mathrm{E}(\\theta_\\mathrm{sky})',
      unit: '°',
      of: meanOf((population) => meanDegrees(population, projectedAngle)),
    },
    /** Of the tip of a spicule that stands on the limb. */
    apparent_height: {
      words: 'Mean height above the limb',
      symbol: 'E(h)',
      latex: '\\mathrm{E}(h)',
      unit: 'Mm',
      of: meanOf(({ length, inclination }) => BASE_HEIGHT_MM + length.moment(1) * inclination.moment(1)),
    },
    nonthermal_width: {
      words: 'Non-thermal width at 10,000 K',
      symbol: 'v_{nt}',
      latex: 'v_\\mathrm{nt}',
      unit: 'km/s',
      of: meanOf(({ width }) =>
        Math.sqrt(Math.max(0, width.moment(2) / ANGSTROM_PER_KMS ** 2 - THERMAL_SPEED_SQUARED)),
      ),
    },
  },
};

/** What has been published of a quantity, in its unit. */
export interface Measurement {
  /** The first that a run has stands beside it. */
  names: string[];
  /** Where the source tells them apart, for spicules of types I and II. */
  values: [ofAll: string] | [typeI: string, typeII: string];
  source: string;
  /** Why the population's value need not agree. */
  caution: string;
}

const REVIEWED = 'as Štěpán et al. review them';

export const PUBLISHED_MEASUREMENTS: Measurement[] = [
  {
    names: ['mean_speed'],
    values: ['15 to 40', '30 to 110'],
    source: 'Pereira, De Pontieu and Carlsson (2012), in Ca II H',
    caution:
      'They give the greatest speed at which a tip seems to rise. Spectra give the flow of the gas, along the whole spicule.',
  },
  {
    names: ['apparent_inclination'],
    values: ['about 25'],
    source: `Pasachoff et al. (2009) and Pereira et al. (2012), ${REVIEWED}`,
    caution:
      'Images pick out the upright spicules, which rise above the rest. The population counts the low ones too.',
  },
  {
    names: ['apparent_height'],
    values: ['7 to 14'],
    source: 'Xia, Popescu, Doyle and Giannikakis (2005), in the EUV over polar coronal holes',
    caution:
      'Only tall spicules can be told apart, and hotter lines reach higher. Most of the population ends within the forest.',
  },
  {
    names: ['diameter'],
    values: ['a few tenths, and 0.2 or less for the thinnest of type II'],
    source: `De Pontieu et al. (2007) and Pereira et al. (2012), ${REVIEWED}`,
    caution: 'Here a bundle of threads that move together counts as one spicule.',
  },
  {
    names: ['turbulence', 'nonthermal_width'],
    values: ['about 24'],
    source: 'Alissandrakis, Vial, Koukras, Buchlin and Chane-Yook (2018), in Mg II',
    caution:
      'They fit one slab to the mean profile, so their width holds the motions of all spicules on the ray. This one is within a single spicule.',
  },
  {
    names: ['lifetime'],
    values: ['150 to 400', '50 to 150'],
    source: 'Pereira, De Pontieu and Carlsson (2012), in Ca II H',
    caution: 'A spicule may fade from Ca II H, and still be seen in Mg II.',
  },
  {
    names: ['sway'],
    values: ['21 ± 13'],
    source: 'Bate et al. (2022)',
    caution:
      'Images find the spicules that sway the most. Here it is the rms of one component over them all.',
  },
  {
    names: ['period'],
    values: ['54 ± 45'],
    source: 'Bate et al. (2022)',
    caution: 'A period longer than a life is hard to see in one spicule.',
  },
];
