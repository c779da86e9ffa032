// Writes synthetic Level 2 rasters of a Sun given in closed form. It shares no code with the reader.
import { Random, seedKey } from '@spicule/numerics';
import { type Cards, encode, imageHeader, padding, primaryHeader } from './fits-writer';

const DISTANCE_M = 1.479e11;
export const MM_PER_ARCSEC = 0.717039;
const RADIUS_ARCSEC = 970.243;
/** An unbinned pixel on 2016-02-21. */
export const INTENSITY_OF_1_DN_PER_S = 2.006e4;

/** A disc with a blurred edge, under a line that fades with height. */
export function quietSun(heightMm: number, wavelengthA: number): number {
  const disc = 1 / (1 + Math.exp(heightMm / 0.09));
  const line = Math.exp(-(((wavelengthA - 2796.352) / 0.2) ** 2));
  return 4e4 * disc + 6e5 * line * Math.exp(-Math.max(0, heightMm) / 3);
}

const DEFAULTS = {
  exposures: 12,
  /** Unbinned. */
  rows: 160,
  /** Where the slit is, from north through west. */
  limbDeg: 180,
  /** Where the slit points, from north through west. */
  rollDeg: 0.646,
  /** Of the slit's middle above the limb. */
  middleArcsec: (() => 5) as (exposure: number) => number,
  /** By how much the header overstates heights. */
  errorArcsec: (() => 1.5) as (exposure: number) => number,
  durationS: (() => 5.4) as (exposure: number) => number,
  timeS: (exposure: number) => 0.17 + 6.7 * exposure,
  /** CDELT3, by which the header scales PC3_2. */
  scanStepArcsec: 0,
  spatialBinning: 1,
  spectralBinning: 1,
  bits: 16,
  /** In unbinned pixels. */
  windows: [
    { name: 'C II 1336', firstA: 1334, pixels: 8 },
    { name: 'Mg II k 2796', firstA: 2794.85, pixels: 120 },
  ],
  sun: quietSun as (heightMm: number, wavelengthA: number, exposure: number) => number,
  /** Without one, there is no noise. */
  seed: undefined as number | undefined,
  /** Changes a row of DN in the windows of the near ultraviolet. */
  spoil: undefined as
    ((dn: Float64Array, at: { exposure: number; row: number; heightMm: number }) => void) | undefined,
  primary: {} as Cards,
  window: {} as Cards,
};

export type RasterSpec = typeof DEFAULTS;
type Window = RasterSpec['windows'][number];

function direction(degrees: number) {
  return [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
}

function geometry(spec: RasterSpec) {
  const [rows, step] = [Math.floor(spec.rows / spec.spatialBinning), 0.16635 * spec.spatialBinning];
  const [outward, along] = [direction(spec.limbDeg), direction(spec.rollDeg)];
  const middle = (arcsec: number) => outward.map((part) => part * (RADIUS_ARCSEC + arcsec));
  const heightMm = (exposure: number, row: number) => {
    const [x, y] = middle(spec.middleArcsec(exposure)).map(
      (part, i) => part + along[i] * step * (row - (rows - 1) / 2),
    );
    return (Math.hypot(x, y) - RADIUS_ARCSEC) * MM_PER_ARCSEC;
  };
  return { rows, step, along, middle, heightMm };
}

function wavelengths({ firstA, pixels }: Window, { spectralBinning }: RasterSpec) {
  const length = Math.floor(pixels / spectralBinning);
  return Array.from({ length }, (_, i) => firstA + 0.02546 * (spectralBinning * (i + 0.5) - 0.5));
}

function frame(spec: RasterSpec, window: Window, exposure: number): Buffer {
  const { rows, heightMm } = geometry(spec);
  const grid = wavelengths(window, spec);
  const random = spec.seed === undefined ? undefined : new Random(seedKey(spec.seed * 1e6 + exposure));
  const dnPerIntensity =
    (spec.durationS(exposure) * spec.spatialBinning * spec.spectralBinning) / INTENSITY_OF_1_DN_PER_S;
  const dn = new Float64Array(rows * grid.length);
  for (let row = 0; row < rows && window.firstA > 2000; row++) {
    const at = { exposure, row, heightMm: heightMm(exposure, row) };
    const values = dn.subarray(row * grid.length, (row + 1) * grid.length);
    for (let i = 0; i < grid.length; i++) {
      const level = spec.sun(at.heightMm, grid[i], exposure) * dnPerIntensity;
      values[i] = random ? level + Math.sqrt(1.44 + level / 18) * random.normal() : level;
    }
    if (spec.durationS(exposure) === 0) values.fill(-200);
    spec.spoil?.(values, at);
  }
  if (spec.bits === 16) {
    for (let i = 0; i < dn.length; i++) dn[i] = Math.round((Math.min(dn[i], 16182) - 7992) / 0.25);
  }
  return encode(spec.bits, dn);
}

function auxiliary(spec: RasterSpec): Buffer[] {
  const { step, along, middle } = geometry(spec);
  const values = Array.from({ length: spec.exposures }, (_, i) => {
    const pointing = spec.durationS(i) === 0 ? [0, 0] : middle(spec.middleArcsec(i) + spec.errorArcsec(i));
    return [
      spec.timeS(i),
      1,
      spec.durationS(i),
      ...pointing,
      along[1],
      (along[0] * step) / (spec.scanStepArcsec || step),
    ];
  });
  const columns = { TIME: 0, EXPTIMEF: 1, EXPTIMEN: 2, XCENIX: 3, YCENIX: 4, PC2_2IX: 5, PC3_2IX: 6 };
  const data = encode(-64, values.flat());
  return [imageHeader(-64, [7, spec.exposures], columns), data, padding(data.length)];
}

/**
 * The file, piece by piece.
 * @param distinctFrames after this many, frames repeat, which makes a huge file quickly
 */
export function* rasterPieces(changes: Partial<RasterSpec>, distinctFrames = Infinity): Generator<Buffer> {
  const spec = { ...DEFAULTS, ...changes };
  const { rows, step } = geometry(spec);
  yield primaryHeader({
    TELESCOP: 'IRIS',
    INSTRUME: 'SPEC',
    DATA_LEV: 2,
    OBS_DESC: 'Synthetic',
    STARTOBS: '2016-02-21T12:29:00.000',
    DSUN_OBS: DISTANCE_M,
    STEPS_AV: spec.scanStepArcsec,
    NWIN: spec.windows.length,
    ...Object.fromEntries(spec.windows.map(({ name }, i) => [`TDESC${i + 1}`, name])),
    ...spec.primary,
  });
  for (const window of spec.windows) {
    const grid = wavelengths(window, spec);
    yield imageHeader(spec.bits, [grid.length, rows, spec.exposures], {
      ...(spec.bits === 16 && { BSCALE: 0.25, BZERO: 7992 }),
      ...{ CRVAL1: grid[0], CRPIX1: 1, CDELT1: 0.02546 * spec.spectralBinning },
      ...{ CRPIX2: (rows + 1) / 2, CDELT2: step, CDELT3: spec.scanStepArcsec },
      ...spec.window,
    });
    const frames: Buffer[] = [];
    for (let i = 0; i < spec.exposures; i++) yield (frames[i % distinctFrames] ??= frame(spec, window, i));
    yield padding((grid.length * rows * spec.exposures * Math.abs(spec.bits)) / 8);
  }
  yield* auxiliary(spec);
  // The last table of real files is irregular.
  yield Buffer.from("XTENSION= 'TABLE   '".padEnd(80) + 'NAXIS1  = many'.padEnd(80) + 'END'.padEnd(2900));
}

export function rasterBytes(changes: Partial<RasterSpec> = {}): Buffer {
  return Buffer.concat([...rasterPieces(changes)]);
}
