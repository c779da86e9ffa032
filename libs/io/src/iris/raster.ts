import { RADIANS_PER_ARCSEC, type Raster } from '@spicule/instrument';
import { InputError, quote } from '@spicule/messages';
import { REST_WAVELENGTH_A, SOLAR_RADIUS_MM } from '@spicule/model';
import { nanMedian } from '@spicule/numerics';
import type { ByteSource } from '../files/byte-source';
import { Hdu } from '../fits/hdu';
import { damaged, type Header, readHeader } from '../fits/header';
import { LIMITS } from '../limits';
import { scanStepArcsec, slitStepArcsec } from './axes';
import { checkIsRaster, WANTED } from './other-files';
import { findWindow, joinWindows } from './windows';

/** One Level 2 file. */
export interface RasterFile extends Raster {
  primary: Header;
  /** That of Mg II k. Axes: wavelength, slit, exposure. */
  window: Hdu;
  /** One row per exposure. */
  auxiliary: Hdu;
  /** From one exposure of a scan to the next, and 0 for a sit-and-stare. */
  scanStepArcsec: number;
}

function startOf(primary: Header): number {
  const text = primary.text('STARTOBS');
  const startMs = /^\d{4}-\d\d-\d\dT[\d:.]+Z?$/.test(text) ? Date.parse(text.replace(/Z?$/, 'Z')) : NaN;
  if (Number.isNaN(startMs)) throw damaged(primary.fileName, `STARTOBS is ${quote(text)}, not a date`);
  return startMs;
}

/** The same for all files of one observation. A program that is run again keeps its OBSID. */
function observationOf(primary: Header): string {
  const start = new Date(startOf(primary)).toISOString().slice(0, 19);
  return primary.text('OBSID') ? `${start}, OBSID ${quote(primary.text('OBSID'))}` : start;
}

/** Extensions are known by their headers, since users remove windows and programs add their own. */
function readExtensions(source: ByteSource, file: Hdu): { windows: Hdu[]; auxiliary: Hdu } {
  const windows: Hdu[] = [];
  for (let [hdu, count] = [file, 0]; hdu.hasNext && count <= LIMITS.windows; count++) {
    const { header } = readHeader(source, hdu.end);
    if (header.text('ZIMAGE') === 'T') {
      throw new InputError(
        `${source.name} is tile-compressed, as by fpack.`,
        'Unpack it with funpack, and give the result.',
      );
    }
    // The archive's last table is irregular, and cannot be stepped over.
    if (header.text('XTENSION') === 'TABLE' && !header.optionalNumber('NAXIS1')) break;
    hdu = hdu.next();
    if (header.text('XTENSION') !== 'IMAGE') continue;
    if (header.text('CRVAL1') !== '') windows.push(hdu);
    else if (header.text('EXPTIMEN') !== '') return { windows, auxiliary: hdu };
  }
  throw new InputError(
    `${source.name} has no auxiliary table, which follows the windows and gives each exposure's time and pointing.`,
    'A program may have saved it without one. Give the file as the IRIS archive serves it, or keep that extension.',
  );
}

/** The primary header and the auxiliary table both state it. A program that rewrites a file may keep only one. */
function onBoardBinning(primary: Header, auxiliary: Hdu): number | undefined {
  const [width = 0, exposures = 1] = auxiliary.shape;
  const stated = (keyword: string, columnName: string): number => {
    const column = auxiliary.header.optionalNumber(columnName) ?? NaN;
    const isColumn =
      Number.isInteger(column) && column >= 0 && column < width && exposures <= LIMITS.exposures;
    const listed = isColumn ? nanMedian(auxiliary.read({ first: 0, count: exposures }, [column])) : 0;
    return Math.max(primary.optionalNumber(keyword) ?? 0, listed || 0);
  };
  const binning = stated('SUMSPTRN', 'SUMSPTRN') * stated('SUMSPAT', 'SUMSPATN');
  return binning > 0 && binning < Infinity ? binning : undefined;
}

/** Reads no spectra, and not the last table, which is irregular. */
export function openRaster(source: ByteSource, lineA = REST_WAVELENGTH_A): RasterFile {
  checkIsRaster(source);
  const file = new Hdu(source);
  const primary = file.header;
  const { windows, auxiliary } = readExtensions(source, file);
  const window = findWindow(primary, windows, lineA);
  if (/erg|\bW\b|photon|\/ ?s\b|s-1/i.test(primary.text('BUNIT') + window.header.text('BUNIT'))) {
    throw new InputError(`${source.name} is calibrated already: its BUNIT is not DN.`, WANTED);
  }
  const distanceM = primary.within('DSUN_OBS', 1.4e11, 1.6e11);
  const scanStep = scanStepArcsec(window.header);
  return {
    name: source.name,
    observation: observationOf(primary),
    obsid: primary.text('OBSID'),
    primary,
    window,
    auxiliary,
    startMs: startOf(primary),
    distanceM,
    solarRadiusArcsec: Math.asin((SOLAR_RADIUS_MM * 1e6) / distanceM) / RADIANS_PER_ARCSEC,
    ...joinWindows(window, windows),
    rows: window.header.count('NAXIS2', LIMITS.pixels),
    stepArcsec: slitStepArcsec(window.header),
    onBoardBinning: onBoardBinning(primary, auxiliary),
    isScan: scanStep !== 0,
    scanStepArcsec: scanStep,
  };
}
