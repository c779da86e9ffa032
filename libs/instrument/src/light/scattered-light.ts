// The detector sees coreShare × (Sun + strength × halo of the Sun / CORE.share) + pedestal.
import { clamp, groupBy, interpolate, mean, meanRow, median, range } from '@spicule/numerics';
import { farWings } from '../detector/frames';
import type { Measured } from '../instrument';
import type { MeanSun } from './mean-sun';
import { CORE, coreShare, haloMatrix } from './psf';
import { EXPECTED_PEDESTAL_DN, EXPECTED_STRENGTH, fitSky, type SkyFit, type SkyLevel } from './sky-fit';

export interface ScatteredLight {
  strength: Measured;
  /** In the detector's intensities, and the mean over the sky if it is uneven. */
  pedestal: Measured;
  /** The same on each of the mean Sun's heights. */
  pedestals: Float64Array;
  /** What the file lacks for a measurement of the strength. */
  lacks?: 'disc' | 'far wings';
  /** The halo at strength 1 on each of the mean Sun's heights, in the Sun's own intensities. */
  nominal(seen: Float64Array): Float64Array;
}

/** What no amount of averaging removes: the dark level's pattern, and the halo nearer than any dark sky. */
const SYSTEMATIC = { pedestalDn: 0.02, haloShare: 0.01, strength: 0.02, strengthShare: 0.06 };
/** From the wings' edge, clear of the core. */
const SKY_FROM_ARCSEC = 2;
const DISC_FROM_ARCSEC = 1;
/** The far wings are averaged in bands of wavelength, and in zones that grow by this factor with the height. */
const BAND_A = 0.8;
const ZONE_GROWTH = 1.25;
const STRONGEST = 3;
const STEPS = { deconvolution: 5, fit: 4 };

interface Optics {
  halo: Float64Array[];
  strength: number;
  pedestals: Float64Array;
  /** On each height, the disc's halo over what that strength gives. */
  local: number[];
}

interface Band {
  seen: Float64Array;
  pixels: number;
}

/** The far wings above the limb. */
interface Sky {
  sun: MeanSun;
  bands: Band[];
  /** The places in the mean Sun's heights that each zone has. */
  zones: number[][];
}

/** The product of the halo's matrix and the light. A loop that sees only one kind of array is several times as fast. */
function scatter(halo: Float64Array[], light: Float64Array): Float64Array {
  return light.map((_, to) => {
    const shares = halo[to];
    // Two sums do not wait for each other.
    let even = shares.length % 2 === 1 ? shares[0] * light[0] : 0;
    let odd = 0;
    for (let from = shares.length % 2; from < shares.length; from += 2) {
      even += shares[from] * light[from];
      odd += shares[from + 1] * light[from + 1];
    }
    return even + odd;
  });
}

/** The Sun without the halo, by van Cittert's iteration, which gains a factor of three or more a step. */
function deconvolve(seen: Float64Array, { halo, strength, pedestals }: Optics): Float64Array {
  const share = coreShare(strength);
  const light = seen.map((value, i) => value - pedestals[i]);
  let sun = light;
  for (let step = 0; step < STEPS.deconvolution; step++) {
    const scattered = scatter(halo, sun);
    sun = sun.map(
      (direct, i) => direct + light[i] - share * (direct + (strength * scattered[i]) / CORE.share),
    );
  }
  return sun;
}

/** The nominal halo of the heights below the sky, and of the sky itself. */
function haloParts(seen: Float64Array, optics: Optics, firstSky: number): Float64Array[] {
  const sun = deconvolve(seen, optics).map((value) => value / CORE.share);
  return [sun.slice().fill(0, firstSky), sun.slice().fill(0, 0, firstSky)].map((part) =>
    scatter(optics.halo, part),
  );
}

function farWingBands({ intensities }: MeanSun, wavelengthsA: number[]): Band[] {
  const groups = groupBy(farWings(wavelengthsA), (pixel) => Math.floor(wavelengthsA[pixel] / BAND_A));
  return [...groups.values()]
    .map((pixels) => pixels.map((pixel) => intensities[pixel]).filter((column) => column !== undefined))
    .filter((columns) => columns.length > 0)
    .map((columns) => ({ seen: meanRow(columns), pixels: columns.length }));
}

/** @param halos [band][height]: the disc's at strength 1, as the detector sees it */
function skyLevels({ sun, bands, zones }: Sky, halos: Float64Array[], strength: number): SkyLevel[] {
  return bands.flatMap(({ seen, pixels }, band) =>
    zones.map((heights, zone) => {
      const meanDn = (values: Float64Array): number =>
        mean(heights.map((i) => values[i])) / sun.intensityPerDn;
      const haloDn = meanDn(halos[band]);
      const noiseDn = sun.readNoiseDn / Math.sqrt(pixels * heights.length * sun.rowsPerHeight);
      const sd = Math.hypot(noiseDn, SYSTEMATIC.pedestalDn, SYSTEMATIC.haloShare * strength * haloDn);
      return { band, zone, haloDn, levelDn: { value: meanDn(seen), sd } };
    }),
  );
}

/** What the halo leaves of each height's far wings. A running median takes off noise, and keeps a step. */
function unevenPedestals(
  { bands, zones }: Sky,
  halos: Float64Array[],
  { dark }: SkyFit,
  optics: Optics,
): Float64Array {
  const left = zones.flatMap((heights, zone) => {
    const darkBands = dark.filter((level) => level.zone === zone).map(({ band }) => band);
    const usable = darkBands.length > 0 ? darkBands : range(bands.length);
    const weights = usable.map((band) => bands[band].pixels);
    return heights.map((i) => {
      const levels = usable.map(
        (band) => bands[band].seen[i] - optics.strength * optics.local[i] * halos[band][i],
      );
      return mean(levels, weights);
    });
  });
  return optics.pedestals.map((_, i) => {
    const place = Math.max(0, i - zones[0][0]);
    return median(left.slice(Math.max(0, place - 2), place + 3));
  });
}

/** One linear fit, with the disc as the last one left it. */
function improve(sky: Sky, before: Optics): { optics: Optics; fit: SkyFit } {
  const { sun, bands, zones } = sky;
  const share = coreShare(before.strength);
  const halos = bands.map(({ seen }) =>
    haloParts(seen, before, zones[0][0])[0].map((light) => share * light),
  );
  const fit = fitSky(skyLevels(sky, halos, before.strength), zones.length, before.strength);
  const strength = clamp(fit.strength.value, 0, STRONGEST);
  const middles = zones.map((heights) => mean(heights));
  const factors = fit.departures.map((departure) => clamp(1 + departure / strength || 1, 0.5, 2));
  const even: Optics = {
    halo: before.halo,
    strength,
    pedestals: before.pedestals.map(() => fit.pedestalDn.value * sun.intensityPerDn),
    local: before.local.map((_, i) => interpolate(middles, factors, i)),
  };
  return {
    optics: fit.isUneven ? { ...even, pedestals: unevenPedestals(sky, halos, fit, even) } : even,
    fit,
  };
}

/** @param edgeArcsec the height of the wings' edge */
export function measureScatteredLight(
  sun: MeanSun,
  wavelengthsA: number[],
  edgeArcsec: number,
): ScatteredLight {
  const { heightsArcsec, intensityPerDn } = sun;
  const aboveEdge = heightsArcsec.map((height) => height - edgeArcsec);
  const inSky = range(aboveEdge.length).filter((i) => aboveEdge[i] > SKY_FROM_ARCSEC);
  const zones = [
    ...groupBy(inSky, (i) => Math.floor(Math.log(aboveEdge[i]) / Math.log(ZONE_GROWTH))).values(),
  ];
  const bands = inSky.length > 0 ? farWingBands(sun, wavelengthsA) : [];
  const hasDisc = aboveEdge[0] < -DISC_FROM_ARCSEC;
  // Without a disc, its light cannot be told from the pedestal, and in the line it differs by as much again.
  const unexplained = hasDisc ? 0 : mean(bands.flatMap(({ seen }) => inSky.map((i) => seen[i]))) || 0;
  let optics: Optics = {
    halo: haloMatrix(aboveEdge.length, aboveEdge[1] - aboveEdge[0] || 1, sun.alignment),
    strength: EXPECTED_STRENGTH.value,
    pedestals: new Float64Array(aboveEdge.length).fill(unexplained),
    local: aboveEdge.map(() => 1),
  };
  let errors = {
    strength: EXPECTED_STRENGTH.sd,
    pedestalDn: Math.hypot(unexplained / intensityPerDn, EXPECTED_PEDESTAL_DN.sd),
  };
  for (let step = 0; step < STEPS.fit && hasDisc && bands.length > 0; step++) {
    const { optics: next, fit } = improve({ sun, bands, zones }, optics);
    // An uneven pedestal is what the halo leaves, and so has the halo's error.
    const haloErrorDn = fit.strength.sd * mean(fit.dark.map(({ haloDn }) => haloDn));
    optics = next;
    errors = { strength: fit.strength.sd, pedestalDn: fit.isUneven ? haloErrorDn : fit.pedestalDn.sd };
  }
  const { strength, pedestals, local } = optics;
  return {
    strength: {
      value: strength,
      sd: Math.hypot(errors.strength, SYSTEMATIC.strength, SYSTEMATIC.strengthShare * strength),
    },
    pedestal: {
      value: mean(pedestals.subarray(inSky[0])),
      sd: Math.hypot(errors.pedestalDn, SYSTEMATIC.pedestalDn) * intensityPerDn,
    },
    pedestals,
    lacks: !hasDisc ? 'disc' : bands.length === 0 ? 'far wings' : undefined,
    nominal: (seen) => {
      const [ofDisc, ofSky] = haloParts(seen, optics, inSky[0] ?? seen.length);
      return ofDisc.map((light, i) => local[i] * light + ofSky[i]);
    },
  };
}
