// The windows of the near ultraviolet, put side by side as the detector has them.
import { AS_SERVED, type Raster, type Span, USED_A } from '@spicule/instrument';
import { InputError, listed, quote } from '@spicule/messages';
import { extent, nanMedian, range } from '@spicule/numerics';
import type { Hdu } from '../fits/hdu';
import type { Header } from '../fits/header';
import { spectralStepA, wavelengthsOf } from './axes';
import { checkDownloaded, markFill, markZeroRuns, ZERO_RUN } from './missing-pixels';

/** The writer fills a window that it cannot use with 3 × 3 pixels. */
const PLACEHOLDER_PIXELS = 3;
/** The archive's BSCALE and BZERO. */
const [STEP_DN, ZERO_DN] = [0.25, 7992];

const isUsable = ({ shape }: Hdu): boolean => shape.length >= 2 && shape[0] > PLACEHOLDER_PIXELS;

/** The window's axis decides: TWAVEn is nominal, and TWMINn and TWMAXn outlive a crop. */
export function findWindow(primary: Header, windows: Hdu[], lineA: number): Hdu {
  const reach = ({ header }: Hdu): number => {
    const wavelengthsA = wavelengthsOf(header);
    return Math.min(lineA - wavelengthsA[0], wavelengthsA[wavelengthsA.length - 1] - lineA);
  };
  const [best] = windows
    .filter((window) => isUsable(window) && reach(window) > 0)
    .sort((a, b) => reach(b) - reach(a));
  if (best) return best;
  const names = windows.map((window, i) => {
    const name = quote(primary.text(`TDESC${i + 1}`));
    if (!isUsable(window)) return `${name} (empty)`;
    const wavelengthsA = wavelengthsOf(window.header);
    return `${name} (${wavelengthsA[0].toFixed(1)} to ${wavelengthsA.at(-1)?.toFixed(1)} Å)`;
  });
  throw new InputError(
    `${primary.fileName} has no Mg II k window: none holds ${lineA} Å. It has ${listed(names, 12) || 'none'}.`,
    'Choose an observation whose line list includes Mg II k 2796.',
  );
}

/** A part of the middle exposure, as the file has it. */
function sampleOf(window: Hdu): Float64Array {
  const [width, rows, exposures = 1] = window.shape;
  if (exposures === 0) return new Float64Array();
  const columns = range(Math.ceil(width / 7)).map((i) => 7 * i);
  return window.read({ first: (exposures >> 1) * rows, count: rows }, columns);
}

/** Most pixels have a few hundred DN at most. */
function checkScaling(sample: Float64Array, name: string): void {
  const level = nanMedian(sample);
  if (level > -ZERO_DN / STEP_DN - 1000 && level < -ZERO_DN / STEP_DN / 2) {
    throw new InputError(
      `${name} has lost its scaling: it holds the archive's stored integers, near ${Math.round(level)}, without the BSCALE and BZERO that make them DN.`,
      `${AS_SERVED}, or set BSCALE = ${STEP_DN} and BZERO = ${ZERO_DN} in each window.`,
    );
  }
  if (level !== ZERO_DN && Math.abs(level - ZERO_DN) < 250) {
    throw new InputError(
      `${name} is scaled twice: it was saved in DN, but kept the BSCALE and BZERO of the stored integers, so that darkness reads as ${ZERO_DN} DN.`,
      `${AS_SERVED}, or remove BSCALE and BZERO from each window.`,
    );
  }
}

/** Reads DN from one window. Its values are checked at the first reading, so that opening it reads only headers. */
function readerOf(window: Hdu): Raster['readDn'] {
  let hasNoise: boolean | undefined;
  return (exposure, rows, columns) => {
    if (hasNoise === undefined) {
      const sample = sampleOf(window);
      checkScaling(sample, window.header.fileName);
      markFill(sample);
      hasNoise = sample.some((dn) => dn < 0);
    }
    // A few rows are read with those around them, in which a column of zeros goes on.
    const margin = rows.count < 2 * ZERO_RUN ? ZERO_RUN : 0;
    const first = Math.max(0, rows.first - margin);
    const count = Math.min(window.shape[1], rows.first + rows.count + margin) - first;
    const span = { first: exposure * window.shape[1] + first, count };
    const dn = window.read(span, columns, (bytes) => checkDownloaded(bytes, window, exposure));
    markFill(dn);
    // Without noise, as in some simulations, darkness is exactly zero.
    if (hasNoise) markZeroRuns(dn, columns.length);
    const start = (rows.first - first) * columns.length;
    return dn.subarray(start, start + rows.count * columns.length);
  };
}

/** The main window, with what others that have the same pixels add to it around Mg II k and h. */
export function joinWindows(main: Hdu, windows: Hdu[]): Pick<Raster, 'wavelengthsA' | 'stepA' | 'readDn'> {
  const [stepA, [originA]] = [spectralStepA(main.header), wavelengthsOf(main.header)];
  const isAlike = (window: Hdu): boolean => {
    if (window === main || !isUsable(window) || `${window.shape.slice(1)}` !== `${main.shape.slice(1)}`)
      return false;
    const [first, second] = wavelengthsOf(window.header);
    return Math.abs((second - first) / stepA - 1) < 1e-3;
  };
  const sources = new Map<number, { window: Hdu; column: number; wavelengthA: number }>();
  for (const window of [...windows.filter(isAlike), main]) {
    wavelengthsOf(window.header).forEach((wavelengthA, column) => {
      if (window === main || Math.abs(wavelengthA - USED_A.centre) <= USED_A.reach)
        sources.set(Math.round((wavelengthA - originA) / stepA), { window, column, wavelengthA });
    });
  }
  const [first, last] = extent(sources.keys());
  const joined = range(last - first + 1, first).map((place) => sources.get(place));
  const readers = [...new Set(joined.flatMap((source) => source?.window ?? []))].map((window) => ({
    window,
    read: readerOf(window),
  }));
  const readDn = (exposure: number, rows: Span, columns: number[]): Float64Array => {
    let dn: Float64Array | undefined;
    for (const { window, read } of readers) {
      const places = range(columns.length).filter((i) => joined[columns[i]]?.window === window);
      if (places.length === 0) continue;
      const inWindow = places.map((i) => joined[columns[i]]?.column ?? 0);
      const part = read(exposure, rows, inWindow);
      if (places.length === columns.length) return part;
      dn ??= new Float64Array(rows.count * columns.length).fill(NaN);
      for (let row = 0; row < rows.count; row++)
        for (let i = 0; i < places.length; i++)
          dn[row * columns.length + places[i]] = part[row * places.length + i];
    }
    return dn ?? new Float64Array(rows.count * columns.length).fill(NaN);
  };
  return { wavelengthsA: joined.map((source) => source?.wavelengthA ?? NaN), stepA, readDn };
}
