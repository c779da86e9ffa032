import { InputError } from '@spicule/messages';
import { extent, interpolate, mean, range, sum } from '@spicule/numerics';
import { intensityPerDn, readNoiseDn } from '../detector/calibration';
import { MeanSpectrum, readSound, sampleStretches } from '../detector/frames';
import { nameOf } from '../exposure';
import type { Scene } from '../limb/scene';
import { headerHeight, verticalCosine } from '../limb/slit';
import type { WavelengthScale } from '../wavelengths/wavelength-scale';
import { HALO_REACH_ARCSEC } from './psf';

/**
 * The mean spectrum by height, as the detector saw it. The halo gathers light from far to either side of the
 * slit, so this is what it scatters. It serves a slit at any angle to the limb, and a scan, alike.
 */
export interface MeanSun {
  /** Above the visible limb, evenly spaced. Those that no row had are interpolated. */
  heightsArcsec: number[];
  /** [pixel][height], on the wavelength scale's grid. Undefined for a pixel that mostly holds fill values. */
  intensities: (Float64Array | undefined)[];
  /** How many rows of single exposures there are to each height, on average. */
  rowsPerHeight: number;
  /** The mean intensity of one DN. */
  intensityPerDn: number;
  readNoiseDn: number;
  /** The mean cosine between the vertical and the direction in which the rows count up. */
  alignment: number;
}

/** An hour has about a dozen independent forests. */
const SAMPLE_EXPOSURES = 60;

/** @param topArcsec the greatest height at which the halo is wanted */
export function measureMeanSun(scene: Scene, scale: WavelengthScale, topArcsec: number): MeanSun {
  const { stepArcsec } = scene.exposures[0].raster;
  const pixels = range(scale.wavelengthsA.length);
  const reach: [number, number] = [-HALO_REACH_ARCSEC, topArcsec + HALO_REACH_ARCSEC];
  const stretches = sampleStretches(scene, reach, SAMPLE_EXPOSURES);
  const bins = new Map<number, { heights: number[]; spectrum: MeanSpectrum }>();
  for (const stretch of stretches) {
    const { exposure, rows } = stretch;
    const [limbArcsec, perDn] = [scene.limb(exposure), intensityPerDn(exposure)];
    readSound(scene, stretch, scale.columns(exposure, pixels)).forEach((dn, i) => {
      if (dn.every(Number.isNaN)) return;
      const height = headerHeight(exposure, rows.first + i) - limbArcsec;
      const key = Math.round(height / stepArcsec);
      const bin = bins.get(key) ?? { heights: [], spectrum: new MeanSpectrum(pixels.length) };
      bins.set(key, bin);
      bin.heights.push(height);
      bin.spectrum.add(dn, perDn);
    });
  }
  const filled = [...bins].sort(([a], [b]) => a - b).map(([, bin]) => bin);
  if (filled.length === 0) {
    throw new InputError(
      `${nameOf(scene.exposures)} has only fill values near the limb.`,
      'Choose another observation.',
    );
  }
  const seenArcsec = filled.map(({ heights }) => mean(heights));
  const spectra = filled.map(({ spectrum }) => spectrum.values());
  const [lowest, highest] = extent(seenArcsec);
  const steps = Math.round((highest - lowest) / stepArcsec) + 1;
  const heightsArcsec = range(steps).map((step) => lowest + step * stepArcsec);
  const counts = pixels.map((pixel) => sum(filled.map(({ spectrum }) => spectrum.counts[pixel])));
  const [, fullest] = extent(counts);
  const alongSlit = (pixel: number): Float64Array => {
    const present = range(filled.length).filter((bin) => !Number.isNaN(spectra[bin][pixel]));
    const [heights, values] = [
      present.map((bin) => seenArcsec[bin]),
      present.map((bin) => spectra[bin][pixel]),
    ];
    return Float64Array.from(heightsArcsec, (height) => interpolate(heights, values, height));
  };
  return {
    heightsArcsec,
    intensities: pixels.map((pixel) => (counts[pixel] > fullest / 2 ? alongSlit(pixel) : undefined)),
    rowsPerHeight: fullest / steps,
    intensityPerDn: mean(stretches.map(({ exposure }) => intensityPerDn(exposure))),
    readNoiseDn: readNoiseDn(scene.exposures[0].raster),
    alignment: mean(
      stretches.map(({ exposure, rows }) => verticalCosine(exposure, rows.first + rows.count / 2)),
    ),
  };
}
