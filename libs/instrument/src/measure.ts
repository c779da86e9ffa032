import { extent, range } from '@spicule/numerics';
import { measureNoise, type Noise } from './detector/noise';
import type { Exposure } from './exposure';
import { mmPerArcsec } from './heights';
import type { Measured } from './instrument';
import { type MeanSun, measureMeanSun } from './light/mean-sun';
import { coreShare } from './light/psf';
import { measureScatteredLight, type ScatteredLight } from './light/scattered-light';
import type { Scene } from './limb/scene';
import type { ExtractOptions } from './options';
import { checkNotSummed } from './screening/summed';
import type { Alignment } from './wavelengths/align';
import { measureWavelengthScale, type WavelengthScale } from './wavelengths/wavelength-scale';

/** What a raster tells of the instrument, before any profile is taken from it. */
export interface Measurements {
  scale: WavelengthScale;
  sun: MeanSun;
  light: ScatteredLight;
  noise: Noise;
  /** Whether the halo is removed, and the core's blur stated. */
  hasPsf: boolean;
}

/** A higher level is light, which has its photon noise. */
const MOST_PEDESTAL_DN = 5;

function shown({ value, sd }: Measured, decimals = 2): string {
  return `${(Number(value.toFixed(decimals)) + 0).toFixed(decimals)} ± ${sd.toFixed(decimals)}`;
}

function lightNotes({ light, sun, hasPsf }: Measurements): string[] {
  const { strength, pedestal, lacks } = light;
  const pedestalDn = shown({
    value: pedestal.value / sun.intensityPerDn,
    sd: pedestal.sd / sun.intensityPerDn,
  });
  const [least, most] = extent(light.pedestals).map((level) => (level / sun.intensityPerDn).toFixed(2));
  const pedestalNote = {
    none: `Removed a dark pedestal of ${pedestalDn} DN.${least === most ? '' : ` It varies along the slit from ${least} to ${most} DN, and each height lost its own.`}`,
    disc: `The slit has no disc, so the disc's scattered light is not known, and some of it stays in the line. Removed ${pedestalDn} DN from every pixel for it and the dark pedestal.`,
    'far wings': `The file has no far wings above the limb, in which to measure the dark pedestal. Took it as ${pedestalDn} DN.`,
  }[lacks ?? 'none'];
  const halo = `${shown(strength)} times the halo of IRIS's point-spread function`;
  if (!hasPsf) {
    const isSeen = !lacks && strength.value > 3 * strength.sd;
    return [pedestalNote, ...(isSeen ? [`Left the scattered light in, as asked. It is ${halo}.`] : [])];
  }
  const origin = lacks
    ? 'a typical strength, since it cannot be measured here'
    : 'as the far wings above the limb show';
  return [
    pedestalNote,
    `Removed scattered light of ${halo}, ${origin}, and divided by the ${(100 * coreShare(strength.value)).toFixed(0)}% of the light that stays in its core.`,
  ];
}

function noiseNote({ gain, floor, wavelengthCorrelations, rowCorrelations, isMeasured }: Noise): string {
  const [alongSpectrum, alongSlit] = [wavelengthCorrelations, rowCorrelations].map(([first]) =>
    first ? shown(first) : 'an unknown level',
  );
  const levels = `the read noise is ${shown(floor)} and the gain ${shown(gain)} times the nominal one`;
  const correlations = `neighbouring wavelengths correlate at ${alongSpectrum}, and rows at ${alongSlit}`;
  return isMeasured
    ? `By differences between exposures, ${levels}; ${correlations}.`
    : `The noise could not be measured, which takes far wings and successive exposures. Assumed that ${levels}, and that ${correlations}.`;
}

/** What is known before the instrument is measured. */
interface Known {
  /** The exposures without a passing prominence or jet. */
  calm: Exposure[];
  /** The heights of the wings' edge and of the highest profile. */
  edgeMm: number;
  topArcsec: number;
  byK: Omit<Alignment, 'exposures'>;
}

export function measureInstrument(
  scene: Scene,
  known: Known,
  { psf = 'iris' }: ExtractOptions,
  notes: string[],
): Measurements {
  const edgeArcsec = known.edgeMm / mmPerArcsec(scene.exposures[0].raster.distanceM);
  const scale = measureWavelengthScale(scene, known.byK, notes);
  const calm = { ...scene, exposures: known.calm };
  const sun = measureMeanSun(calm, scale, known.topArcsec);
  const light = measureScatteredLight(sun, scale.wavelengthsA, edgeArcsec);
  const offsetDn = light.pedestal.value / sun.intensityPerDn;
  const noise = measureNoise(calm, scale, {
    edgeArcsec,
    pedestalDn: offsetDn < MOST_PEDESTAL_DN ? offsetDn : 0,
  });
  checkNotSummed(scene.exposures, noise.floor);
  const measurements = { scale, sun, light, noise, hasPsf: psf === 'iris' };
  notes.push(...lightNotes(measurements), noiseNote(noise));
  return measurements;
}

/** The true wavelengths of the scale's pixels, and NaN for those that mostly hold fill values. */
export function usableWavelengths({ scale, sun }: Measurements): number[] {
  return range(scale.wavelengthsA.length).map((pixel) =>
    sun.intensities[pixel] ? scale.wavelengthsA[pixel] : NaN,
  );
}
