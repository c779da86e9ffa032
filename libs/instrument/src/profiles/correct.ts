// From the detector's profiles and the measurements of the instrument to an observation of the Sun.
import { nearestLine } from '@spicule/model';
import { interpolate, mean, meanRow, range, roundTo } from '@spicule/numerics';
import {
  intensityPerDn,
  PHOTONS_PER_DN,
  readNoiseDn,
  sensitivityAtH,
  unknownDecay,
} from '../detector/calibration';
import { farWings } from '../detector/frames';
import type { Raster } from '../exposure';
import { mmPerArcsec } from '../heights';
import { type Instrument, type InstrumentView, rounded } from '../instrument';
import { blurMm } from '../light/blur';
import { coreShare } from '../light/psf';
import type { LimbFit } from '../limb/limb';
import type { Measurements } from '../measure';
import type { NoiseLevel } from '../observation';
import { uprightness } from './beside';
import type { Profile } from './profiles';

/** The view of the limb spans these heights. */
const VIEW_MM = { from: -6, to: 20 };

/** With exposure times that vary, the levels that give the right variance on average. */
function noiseLevel(profiles: Profile[], { noise }: Measurements, share: number): NoiseLevel {
  const perDn = profiles.map(({ exposure }) => intensityPerDn(exposure) / share);
  const [gain, floor] = [
    (noise.gain.value * mean(perDn)) / PHOTONS_PER_DN,
    noise.floor.value * readNoiseDn(profiles[0].exposure.raster) * Math.sqrt(mean(perDn.map((x) => x * x))),
  ];
  return { gain: Number(gain.toPrecision(5)), floor: Number(floor.toPrecision(5)) };
}

/** Of each pixel, over that of k, by which the detector's intensities are calibrated. */
function sensitivities(pixels: number[], { scale }: Measurements, { startMs }: Raster): number[] {
  const atH = sensitivityAtH(startMs);
  return pixels.map((pixel) => (nearestLine(scale.wavelengthsA[pixel]).name === 'h' ? atH : 1));
}

/** [series][pixel]: the halo at strength 1. */
function nominalHalo(series: Profile[][], pixels: number[], measured: Measurements): number[][] {
  const { sun, light } = measured;
  const { raster } = series[0][0].exposure;
  const sensitivity = sensitivities(pixels, measured, raster);
  const halos = pixels.map((pixel) => light.nominal(sun.intensities[pixel] ?? new Float64Array()));
  return series.map((profiles) => {
    const heightArcsec = mean(profiles.map(({ heightMm }) => heightMm)) / mmPerArcsec(raster.distanceM);
    return halos.map(
      (halo, i) => Math.round(interpolate(sun.heightsArcsec, halo, heightArcsec) / sensitivity[i]) + 0,
    );
  });
}

export interface Corrected {
  /** [series][profile][pixel] */
  intensities: Float64Array[][];
  noise: NoiseLevel;
  instrument: Instrument;
}

/** @param pixels of the wavelength scale's grid, which the profiles have */
export function correct(
  series: Profile[][],
  pixels: number[],
  measured: Measurements,
  limb: LimbFit,
): Corrected {
  const { light, noise, scale, sun, hasPsf } = measured;
  const all = series.flat();
  const { raster } = all[0].exposure;
  const cosine = uprightness(all);
  const strength = rounded(light.strength, 3);
  const share = hasPsf ? coreShare(strength.value) : 1;
  const nominal = hasPsf ? nominalHalo(series, pixels, measured) : undefined;
  const intensities = series.map((profiles, i) =>
    profiles.map(({ dn, exposure, heightMm }) => {
      const heightArcsec = heightMm / mmPerArcsec(raster.distanceM);
      const pedestalDn = interpolate(sun.heightsArcsec, light.pedestals, heightArcsec) / sun.intensityPerDn;
      const perDn = intensityPerDn(exposure) / share;
      const sensitivity = sensitivities(pixels, measured, exposure.raster);
      return dn.map((value, pixel) => {
        const seen = ((value - pedestalDn) * perDn) / sensitivity[pixel];
        // A tenth of our unit is far below one photon, and keeps tables short.
        return Math.round(10 * (seen - strength.value * (nominal?.[i][pixel] ?? 0))) / 10 + 0;
      });
    }),
  );
  const decay = roundTo(mean(all.map(({ exposure }) => unknownDecay(exposure.raster.startMs))), 3);
  const instrument: Instrument = {
    ...(hasPsf && { blurMm: blurMm(raster, cosine) }),
    ...scale.measured,
    noise: {
      wavelengthCorrelations: noise.wavelengthCorrelations.map((each) => rounded(each, 4)),
      rowCorrelations: noise.rowCorrelations.map((each) => rounded(each, 4)),
      rowStepMm: roundTo(cosine * raster.stepArcsec * mmPerArcsec(raster.distanceM), 4),
      gainRelativeSd: roundTo(noise.gain.sd / noise.gain.value, 4),
      floorRelativeSd: roundTo(noise.floor.sd / noise.floor.value, 4),
    },
    ...(nominal && { scatteredLight: { strength, nominal } }),
    pedestal: rounded({ value: light.pedestal.value / share, sd: light.pedestal.sd / share }, 1),
    limbSdMm: roundTo(limb.sdMm, 3),
    ...(decay > 0 && { decayRelativeSd: decay }),
  };
  return { intensities, noise: noiseLevel(all, measured, share), instrument };
}

/** The far wings by height, with the scattered light that was fitted to them, and the drift. */
export function viewInstrument(
  { scale, sun, light }: Measurements,
  edgeMm: number,
  raster: Raster,
): InstrumentView {
  const columns = farWings(scale.wavelengthsA)
    .map((pixel) => sun.intensities[pixel])
    .filter((column) => column !== undefined);
  const heightsMm = sun.heightsArcsec.map((arcsec) => roundTo(arcsec * mmPerArcsec(raster.distanceM), 3));
  const shown = range(heightsMm.length).filter(
    (i) => heightsMm[i] > VIEW_MM.from && heightsMm[i] < VIEW_MM.to,
  );
  const drift = scale.view && { drift: scale.view };
  if (columns.length === 0 || shown.length < 2) return { ...drift };
  const wings = meanRow(columns);
  const halo = light.nominal(wings);
  const { value: strength } = light.strength;
  const limb = {
    heightsMm: shown.map((i) => heightsMm[i]),
    wings: shown.map((i) => Math.round(wings[i] - light.pedestals[i]) + 0),
    ...(!light.lacks && {
      scattered: shown.map((i) => Math.round(strength * coreShare(strength) * halo[i]) + 0),
    }),
    edgeMm: roundTo(edgeMm, 3),
  };
  return { limb, ...drift };
}
