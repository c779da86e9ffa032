import { InputError, setting } from '@spicule/messages';
import { REST_WAVELENGTH_A } from '@spicule/model';
import { extent, groupBy, interpolate, mean, nanMedian, range, spreadEvenly } from '@spicule/numerics';
import { FAINTEST_DISC } from '../constants';
import { intensityPerDn, READ_NOISE_DN } from '../detector/calibration';
import type { Survey } from '../detector/survey';
import { type Exposure, nameOf, type Raster, readDn, startedMs } from '../exposure';
import { mmPerArcsec } from '../heights';
import type { ExtractOptions } from '../options';
import { type Edge, findEdge, type Sample } from './edge';
import { smoothTrack } from './limb-track';
import { headerHeight, headerReach, rowsBetween } from './slit';

/** The header height of the visible limb in an exposure, in arcsec. */
export type Limb = (exposure: Exposure) => number;

export interface LimbFit {
  limb: Limb;
  /** How far above that limb the wings fall. */
  edgeMm: number;
  sdMm: number;
}

/**
 * The wings are opaque some way above the visible limb: 1.7 Å from the line, up to this height. It falls with the
 * logarithm of that distance. tools/generators/wing_limb.py finds 0.64 to 0.77 Mm in FAL-C, as the edge is defined.
 */
export const WING_LIMB = { heightMm: 0.7, sdMm: 0.2, atA: 1.7, fallPerFoldMm: 0.26 };
/** The edge's own shape, and the core of the point-spread function, leave this much open. */
const EDGE_SD_MM = 0.05;
/** How wrong the header's pointing may be. */
const SEARCH_ARCSEC = 30;
/** Between these, the limb is interpolated in time. */
const MEASURED_EXPOSURES = 1000;
/** An edge that has hardly moved needs only the rows near it. Every tenth exposure is searched whole all the same. */
const FOLLOWING = { movesArcsec: 0.5, reachArcsec: 10, wholeEvery: 10 };
const POOLED_SAMPLES = 300_000;
/** Spicules shine out to about here, and the subordinate Mg II lines start beyond the outer bound. */
const WING_A = { inner: 1.1, outer: 2.3 };
const WING_GROUPS = 5;
/** How far the mean of both wings may exceed the dimmer one, by the disc's own lines and by noise. */
const WINGS_DIFFER = { factor: 1.25, sds: 2 };
/** No step in the dark level is as large. */
const LEAST_FALL_DN = 2.5;

/** Less of the wings than this does not show the limb: nearer the line, the spicules hide it. */
const LEAST_WINGS_A = 0.1;

function wingColumns({ wavelengthsA, stepA, name }: Raster): number[] {
  const distance = (column: number): number => Math.abs(wavelengthsA[column] - REST_WAVELENGTH_A);
  const wings = range(wavelengthsA.length).filter(
    (column) => distance(column) > WING_A.inner && distance(column) < WING_A.outer,
  );
  if (wings.length * stepA >= LEAST_WINGS_A) return wings;
  throw new InputError(
    `${name} has too narrow a window to show the limb: it spans ${wavelengthsA[0].toFixed(2)} to ${wavelengthsA.at(-1)?.toFixed(2)} Å, and the limb is found in the wings, more than ${WING_A.inner} Å from Mg II k.`,
    `Place the limb yourself with ${setting('limbAt', 'ARCSEC')}, from a slit-jaw image for example: 0 trusts the header.`,
  );
}

/** The height of the edge in the columns that find it. Their light, and so their weight, grows outward. */
function edgeHeightMm(raster: Raster, wingLimbMm: number): number {
  const distancesA = wingColumns(raster).map((column) =>
    Math.abs(raster.wavelengthsA[column] - REST_WAVELENGTH_A),
  );
  const folds = mean(
    distancesA.map((distanceA) => Math.log(distanceA / WING_LIMB.atA)),
    distancesA,
  );
  return wingLimbMm * (1 - (WING_LIMB.fallPerFoldMm / WING_LIMB.heightMm) * folds);
}

/** The median of the means of interleaved groups: nearly as precise as the mean, and blind to a cosmic ray. */
function wingLevel(dn: Float64Array, first: number, end: number): number {
  const sorted: number[] = [];
  for (let group = 0; group < WING_GROUPS; group++) {
    let sum = 0;
    let count = 0;
    for (let i = first + group; i < end; i += WING_GROUPS) {
      if (Number.isNaN(dn[i])) continue;
      sum += dn[i];
      count++;
    }
    if (count === 0) continue;
    let place = sorted.length;
    for (; place > 0 && sorted[place - 1] > sum / count; place--) sorted[place] = sorted[place - 1];
    sorted[place] = sum / count;
  }
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The disc fills both wings, and a fast jet only one. So the level is held to what the dimmer wing allows, with no
 * step that could pass for a limb.
 */
function discLight(dn: Float64Array, firstRed: number): number {
  const [blue, red] = [wingLevel(dn, 0, firstRed), wingLevel(dn, firstRed, dn.length)];
  if (Number.isNaN(blue + red)) return Number.isNaN(blue) ? red : blue;
  const reds = dn.length - firstRed;
  const noiseDn = READ_NOISE_DN * Math.sqrt(1 / firstRed + 1 / reds);
  const most = WINGS_DIFFER.factor * Math.max(0, Math.min(blue, red)) + WINGS_DIFFER.sds * noiseDn;
  return Math.min((firstRed * blue + reds * red) / dn.length, most);
}

function wingSamples(exposure: Exposure, detector: Survey, [fromArcsec, toArcsec]: number[]): Sample[] {
  const rows = rowsBetween(exposure, fromArcsec, toArcsec);
  if (!rows) return [];
  const { raster } = exposure;
  const columns = wingColumns(raster);
  const firstRed = columns.filter((column) => raster.wavelengthsA[column] < REST_WAVELENGTH_A).length;
  const perDn = intensityPerDn(exposure);
  return readDn(exposure, rows, columns).map((dn, i) => ({
    height: headerHeight(exposure, rows.first + i),
    level: detector.isDark(raster, rows.first + i) ? NaN : discLight(dn, firstRed) * perDn,
  }));
}

function noLimb(exposures: Exposure[]): InputError {
  const [least, greatest] = extent(exposures.flatMap(headerReach));
  const span = `${least.toFixed(1)}″ to ${greatest.toFixed(1)}″`;
  return new InputError(
    `${nameOf(exposures)} has no limb on the slit: the line wings show no steep fall. By the header, the slit spans heights from ${span}${greatest < 0 ? ', all on the disc' : ''}.`,
    `Choose an observation across the limb, or place the limb yourself with ${setting('limbAt', 'ARCSEC')}: 0 trusts the header.`,
  );
}

function describe(heights: number[]): string {
  const [least, greatest] = extent(heights);
  const offset = mean(heights);
  const found = `Found the limb ${Math.abs(offset).toFixed(2)}″ ${offset < 0 ? 'inside' : 'outside'} the header's`;
  return greatest - least < 0.3
    ? `${found}.`
    : `${found}, and followed it over ${(greatest - least).toFixed(2)}″.`;
}

interface EdgeTrack {
  timesMs: number[];
  /** By the header, in arcsec. */
  heights: number[];
  errorArcsec: number;
  isFollowed: boolean;
}

/** Finds the wings' edge in each exposure. A slit that runs along the limb crosses it only over a whole scan. */
function trackEdge(exposures: Exposure[], detector: Survey): EdgeTrack {
  const pixel = exposures[0].raster.stepArcsec;
  const near = exposures.filter((exposure) => rowsBetween(exposure, -SEARCH_ARCSEC, SEARCH_ARCSEC));
  const measured = spreadEvenly(near, MEASURED_EXPOSURES);
  const faintestDisc = Math.max(FAINTEST_DISC, LEAST_FALL_DN * mean(exposures.map(intensityPerDn)));
  const pool: Sample[][] = [];
  let last: Edge | undefined;
  const follow = (exposure: Exposure, { height }: Edge): Edge | undefined => {
    const near = [height - FOLLOWING.reachArcsec, height + FOLLOWING.reachArcsec];
    const edge = findEdge(wingSamples(exposure, detector, near), pixel, faintestDisc);
    return edge && Math.abs(edge.height - height) < FOLLOWING.movesArcsec ? edge : undefined;
  };
  const search = (exposure: Exposure): Edge | undefined => {
    const samples = wingSamples(exposure, detector, [-SEARCH_ARCSEC - 3, SEARCH_ARCSEC + 3]);
    pool.push(thinned(samples, pool.length, measured.length));
    return findEdge(samples, pixel, faintestDisc);
  };
  const found = measured.flatMap((exposure, i) => {
    last = (last && i % FOLLOWING.wholeEvery > 0 && follow(exposure, last)) || search(exposure);
    return last ? [{ ...last, timeMs: startedMs(exposure) }] : [];
  });
  if (found.length > measured.length / 2) {
    const errorArcsec = nanMedian(found.map(({ error }) => error)) / Math.sqrt(found.length);
    return {
      timesMs: found.map(({ timeMs }) => timeMs),
      heights: smoothTrack(found),
      errorArcsec,
      isFollowed: true,
    };
  }
  const edge = findEdge(pool.flat(), pixel, faintestDisc);
  if (!edge) throw noLimb(exposures);
  return { timesMs: [0], heights: [edge.height], errorArcsec: edge.error, isFollowed: false };
}

function findLimb(
  exposures: Exposure[],
  detector: Survey,
  wingLimbMm: number | undefined,
  notes: string[],
): LimbFit {
  const { raster } = exposures[0];
  const scale = mmPerArcsec(raster.distanceM);
  const edgeMm = edgeHeightMm(raster, wingLimbMm ?? WING_LIMB.heightMm);
  const tracks = new Map(
    [...groupBy(exposures, (exposure) => exposure.raster.observation)].map(([observation, series]) => [
      observation,
      trackEdge(series, detector),
    ]),
  );
  const all = [...tracks.values()];
  const visible = all.flatMap(({ heights }) => heights.map((height) => height - edgeMm / scale));
  const errorArcsec = Math.max(...all.map((track) => track.errorArcsec));
  const isFollowed = all.every((track) => track.isFollowed);
  const sdMm = Math.hypot(errorArcsec * scale, EDGE_SD_MM, wingLimbMm === undefined ? WING_LIMB.sdMm : 0);
  notes.push(
    `${describe(visible)} Heights count from this visible limb, which is taken to lie ${edgeMm.toFixed(2)} ± ${sdMm.toFixed(2)} Mm below the edge of the line's wings.${isFollowed ? '' : ' Single exposures do not show it, so a drift that the header lacks is not followed.'}`,
  );
  const limb: Limb = (exposure) => {
    const { timesMs, heights } = tracks.get(exposure.raster.observation) ?? all[0];
    return interpolate(timesMs, heights, startedMs(exposure)) - edgeMm / scale;
  };
  return { limb, edgeMm, sdMm };
}

/** The visible limb, from the data unless the user places it. */
export function placeLimb(
  exposures: Exposure[],
  detector: Survey,
  { limbAtArcsec, wingLimbMm }: ExtractOptions,
  notes: string[],
): LimbFit {
  if (limbAtArcsec === undefined) return findLimb(exposures, detector, wingLimbMm, notes);
  notes.push(`Placed the limb ${limbAtArcsec}″ outside the header's, as asked.`);
  return { limb: () => limbAtArcsec, edgeMm: wingLimbMm ?? WING_LIMB.heightMm, sdMm: WING_LIMB.sdMm };
}

/** One exposure's share of the pool: a regular pick of its samples, which starts elsewhere for each. */
function thinned(samples: Sample[], turn: number, exposures: number): Sample[] {
  const stride = Math.ceil((samples.length * exposures) / POOLED_SAMPLES);
  return samples.filter((_, i) => (i + turn) % stride === 0);
}
