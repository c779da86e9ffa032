// The world coordinates of a window, however a program has shared them out among CDELTn, PCi_j and CDi_j.
import { airToVacuum, RADIANS_PER_ARCSEC } from '@spicule/instrument';
import { range } from '@spicule/numerics';
import { damaged, type Header } from '../fits/header';
import { LIMITS } from '../limits';

/** In Å for the wavelength, and in arcsec for the other axes. astropy's WCS writes metres and degrees. */
const UNITS = new Map([
  ['m', 1e10],
  ['cm', 1e8],
  ['um', 1e4],
  ['nm', 10],
  ['deg', 3600],
  ['degree', 3600],
  ['arcmin', 60],
  ['rad', 1 / RADIANS_PER_ARCSEC],
]);
/** astropy refuses a step of 0, so its users put a tiny one in its place. */
const LEAST_SCAN_STEP_ARCSEC = 1e-3;

function inUnitOf(header: Header, axis: number, value: number): number {
  const factor = UNITS.get(header.text(`CUNIT${axis}`).toLowerCase());
  // The rounding undoes that of the two conversions.
  return factor ? Number((value * factor).toPrecision(12)) : value;
}

/** How much a world coordinate changes from one pixel to the next along a pixel axis. */
function gradient(header: Header, world: number, pixel: number): number {
  if (header.text('CD1_1') !== '') return inUnitOf(header, world, header.number(`CD${world}_${pixel}`, 0));
  const step = header.number(`CDELT${world}`, world === 3 ? 0 : undefined);
  return inUnitOf(
    header,
    world,
    step * (header.optionalNumber(`PC${world}_${pixel}`) ?? Number(world === pixel)),
  );
}

function checked(header: Header, axis: number, step: number, [least, most]: number[]): number {
  if (step >= least && step <= most) return step;
  throw damaged(
    header.fileName,
    `CDELT${axis} gives pixels of ${step}, outside the limits of ${least} to ${most}`,
  );
}

/** In vacuum Å. */
export function wavelengthsOf(header: Header): number[] {
  const [origin, step] = [inUnitOf(header, 1, header.number('CRVAL1')), gradient(header, 1, 1)];
  const reference = header.number('CRPIX1');
  const stated = range(header.count('NAXIS1', LIMITS.pixels), 1).map((i) => origin + step * (i - reference));
  return /^AWAV/i.test(header.text('CTYPE1')) ? stated.map(airToVacuum) : stated;
}

export function spectralStepA(header: Header): number {
  const stepA = checked(header, 1, gradient(header, 1, 1), [0.01, 0.25]);
  const [first, second] = wavelengthsOf(header);
  return /^AWAV/i.test(header.text('CTYPE1')) ? second - first : stepA;
}

/** From one exposure of a scan to the next, and 0 for a sit-and-stare. */
export function scanStepArcsec(header: Header): number {
  const arcsec =
    header.text('CD1_1') === ''
      ? inUnitOf(header, 3, header.number('CDELT3', 0))
      : Math.hypot(gradient(header, 2, 3), gradient(header, 3, 3));
  return Math.abs(arcsec) < LEAST_SCAN_STEP_ARCSEC ? 0 : arcsec;
}

/** The length of a pixel along the slit. */
export function slitStepArcsec(header: Header): number {
  const [y, x] = [gradient(header, 2, 2), gradient(header, 3, 2)];
  if (header.text('CD1_1') !== '') return checked(header, 2, Math.hypot(x, y), [0.1, 2]);
  const stated = inUnitOf(header, 2, header.number('CDELT2'));
  // A sit-and-stare has no CDELT3, and its matrix is then a plain rotation.
  const asRotation = Math.hypot(y, stated * (header.optionalNumber('PC3_2') ?? 0));
  const lengths = [scanStepArcsec(header) === 0 ? asRotation : Math.hypot(x, y), asRotation];
  const isUnscaled = stated < 0 || lengths.some((length) => Math.abs(length / stated - 1) < 0.01);
  return checked(header, 2, isUnscaled ? stated : lengths[0], [0.1, 2]);
}
