// The mass and the energy that a population carries upwards, for each cm² of the surface.
import { interpolate, range, sum } from '@spicule/numerics';
import type { Distribution } from '../families/family';
import { evenDraws, samplePlasma } from '../physics/sample';
import type { Population } from '../population';
import type { Gas } from './gas';

const CM_PER_KM = 1e5;

/** The Sun loses about 2×10⁻¹⁴ of its mass a year, which is this over its whole surface. */
export const SOLAR_WIND_G_CM2_S = 2e-11;

/** Quantiles at even steps in √−ln(1 − share), which resolve a tail, and the probability that each stands for. */
const NODES = 64;
const STEP = 4 / NODES;
const NODE_PLACES = range(NODES).map((node) => (node + 0.5) * STEP);
const NODE_WEIGHTS = range(NODES).map(
  (node) => Math.exp(-((node * STEP) ** 2)) - Math.exp(-(((node + 1) * STEP) ** 2)),
);
const quantilesOf = (distribution: Distribution): number[] =>
  NODE_PLACES.map((place) => distribution.quantile(-Math.expm1(-(place ** 2))));

/** Laws are averaged over so many spicules. It is a multiple of `NODES`. */
const SAMPLED = 256;

/** The magnetic field in a spicule, which the spectra do not tell. The Hanle effect gives about so much. */
const FIELD_G = 10;

/**
 * For the spicules that cross a height: the mean of ρv, and of ρv³, over what they would be without laws; and the mean
 * square velocity across the axis in (km/s)², weighted by what the laws do to √ρ.
 */
function effectOfLaws(population: Population, riseMm: number, mus: number[], reaching: number[]): number[] {
  if (population.laws.length === 0 || !(sum(reaching) > 0)) return [1, 1, 0];
  // Only a user's law can depend on more than the height, so medians serve for the rest.
  const median = (distribution: Distribution): Float32Array =>
    new Float32Array(SAMPLED).fill(distribution.quantile(0.5));
  let total = 0;
  const cumulative = reaching.map((share) => (total += share) - share / 2);
  const mu = evenDraws(SAMPLED, 0).map((share) => interpolate(cumulative, mus, share * total));
  const axialMm = mu.map((cosine) => riseMm / Math.max(cosine, 1e-3));
  const speedKms = evenDraws(SAMPLED, 1).map(population.speed.quantile);
  const [opacityPerMm, widthA, radiusMm] = [population.opacity, population.width, population.radius].map(
    median,
  );
  const meanLengthMm = population.length.moment(1);
  const lengthMm = axialMm.map((axial) => Math.hypot(axial, meanLengthMm));
  // Oscillation changes no mean, and would only coarsen the sample.
  const laws = population.laws.filter(({ law }) => !law.phase);
  const plasma = samplePlasma(
    { ...population, laws },
    {
      mu,
      lengthMm,
      radiusMm,
      axialMm,
      speedKms,
      opacityPerMm,
      widthA,
    },
  );
  const carried = plasma.flowKms.map(
    (flow, i) => (plasma.opacityPerMm[i] / opacityPerMm[i]) * Math.max(0, flow / speedKms[i] || 0),
  );
  return [
    sum(carried) / SAMPLED,
    sum(carried.map((mass, i) => mass * (plasma.flowKms[i] / speedKms[i] || 0) ** 2)) / SAMPLED,
    sum(
      plasma.squaredAcross.map((squared, i) => squared * Math.sqrt(plasma.opacityPerMm[i] / opacityPerMm[i])),
    ) / SAMPLED,
  ];
}

export interface Fluxes {
  massGCm2S: number;
  kineticErgCm2S: number;
  /** The same with ρ v⊥² c, where c = B / √(2πρ) is the speed of kink waves on a tube far denser than the corona. */
  waveErgCm2S: number;
}

/**
 * Through the tubes that rise above `riseMm`: density × the mean of 2πR² ρ v, and of 2πR² ½ρv³. The speed is along
 * the axis, and only upflows count. A spicule's ρ goes with its opacity.
 */
export function fluxesOf(population: Population, { massDensityGCm3 }: Gas): (riseMm: number) => Fluxes {
  const { density, radius, opacity, speed, inclination, length } = population;
  const [mus, lengthsMm] = [inclination, length].map(quantilesOf);
  const [lengthGrid, placeGrid] = [
    [0, ...lengthsMm],
    [0, ...NODE_PLACES],
  ];
  const longer = (lengthMm: number): number =>
    lengthMm > lengthsMm[NODES - 1] ? 0 : Math.exp(-(interpolate(lengthGrid, placeGrid, lengthMm) ** 2));
  const medianPerMm = opacity.quantile(0.5);
  const meanDensityGCm3 = (massDensityGCm3 * opacity.moment(1)) / medianPerMm;
  const cubedKms = sum(quantilesOf(speed).map((speedKms, node) => NODE_WEIGHTS[node] * speedKms ** 3));
  const rootDensity = sum(
    quantilesOf(opacity).map(
      (perMm, node) => NODE_WEIGHTS[node] * Math.sqrt((massDensityGCm3 * perMm) / medianPerMm),
    ),
  );
  const kinkSpeedCmS = (rootDensity * FIELD_G) / Math.sqrt(2 * Math.PI) / meanDensityGCm3;
  const at = (riseMm: number): Fluxes => {
    const reaching = mus.map((mu, node) => NODE_WEIGHTS[node] * (riseMm > 0 ? longer(riseMm / mu) : 1));
    const [ofMass, ofEnergy, squaredAcrossKms] = effectOfLaws(population, riseMm, mus, reaching);
    const throughTubes = density * 2 * Math.PI * radius.moment(2) * meanDensityGCm3 * sum(reaching);
    return {
      waveErgCm2S: throughTubes * squaredAcrossKms * CM_PER_KM ** 2 * kinkSpeedCmS,
      massGCm2S: throughTubes * ofMass * speed.moment(1) * CM_PER_KM,
      kineticErgCm2S: (throughTubes * ofEnergy * cubedKms * CM_PER_KM ** 3) / 2,
    };
  };
  // Several derived quantities are taken at one height.
  const known: Record<number, Fluxes> = {};
  return (riseMm) => (known[riseMm] ??= at(riseMm));
}
