// Tables after pandas, astropy or a spreadsheet has saved them again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random, range, seedKey } from '@spicule/numerics';
import { inputError } from '../testing/files';
import { formatSpectraTable } from './format-spectra';
import { parseSpectraTable } from './spectra-table';

const read = (text: string, options = {}) => parseSpectraTable(text, 't.csv', options);
const random = new Random(seedKey(4));
const wavelengthsA = range(41).map((i) => Number((2796.352 + (i - 20) * 0.0256).toFixed(4)));
const seriesAt = (heightMm: number) => ({
  heightMm,
  timesS: range(10),
  profiles: range(10).map(() =>
    Float64Array.from(wavelengthsA, (at) =>
      Math.round(2e5 * Math.exp(-(((at - 2796.352) / 0.15) ** 2)) + 4450 * random.normal()),
    ),
  ),
});
const truth = {
  wavelengthsA,
  spectralBinning: 1,
  series: [3.3, 4.73].map(seriesAt),
  noise: { gain: 206, floor: 4450 },
};
const NOISE = '# gain: 206\n# floor: 4450\n';

/** One intensity in each row. */
function long(header: string, cells: (wavelengthA: number, intensity: number, at: number) => unknown[]) {
  let at = 0;
  const rows = truth.series.flatMap(({ heightMm, profiles }) =>
    profiles.flatMap((profile, timeS) =>
      wavelengthsA.map((wavelengthA, i) => [heightMm, timeS, ...cells(wavelengthA, profile[i], at++)]),
    ),
  );
  return [header, ...rows].join('\n');
}

/** As astropy 7 writes a QTable. */
const ecsv = (unit: string, rows: string) => `# %ECSV 1.0
# ---
# datatype:
# - {name: height, unit: Mm, datatype: float64}
# - {name: time, unit: s, datatype: float64}
# - {name: wavelength, unit: Angstrom, datatype: float64}
# - {name: intensity, unit: ${unit}, datatype: float64}
# meta: !!omap
# - comments: ['gain: 206', 'floor: 4450']
# - __serialized_columns__:
#     intensity:
#       __class__: astropy.units.quantity.Quantity
#       unit: !astropy.units.Unit {unit: ${unit}}
#     wavelength:
#       __class__: astropy.units.quantity.Quantity
#       unit: !astropy.units.Unit {unit: Angstrom}
# schema: astropy-2.0
${rows.replaceAll(',', ' ')}`;
const scaled = (factor: number, header = 'height,time,wavelength,intensity') =>
  long(header, (wavelengthA, intensity) => [wavelengthA, intensity * factor]);

describe('a unit', () => {
  test.each([
    [
      "per nm, in a column's name",
      NOISE + scaled(10, 'height_Mm,time_s,wavelength,intensity [erg/s/cm2/sr/nm]'),
    ],
    [
      'per µm, in a comment',
      `# units: erg s^-1 cm^-2 sr^-1 um^-1\n${NOISE}${scaled(1e4, 'height_Mm,time_s,wavelength,value')}`,
    ],
    ['per nm, in ECSV', ecsv('erg / (nm s sr cm2)', scaled(10))],
    ['that is ours, in ECSV', ecsv('erg / (Angstrom s sr cm2)', scaled(1))],
    ['with a multiple, in ECSV', ecsv('1000 erg / (Angstrom s sr cm2)', scaled(1e-3))],
  ])('%s is converted', (_, text) => {
    const { series, noise } = read(text).observation;
    expect(noise).toEqual(truth.noise);
    expect(series.map(({ heightMm }) => heightMm)).toEqual([3.3, 4.73]);
    expect([...series[1].profiles[9]]).toEqual(
      [...truth.series[1].profiles[9]].map((value) => expect.closeTo(value, 6)),
    );
  });

  test.each(['W / (nm sr m2)', 'erg / (Hz s sr cm2)', 'DN / s', 'erg / (Angstrom s arcsec2 cm2)'])(
    'of %s is refused',
    (unit) => {
      expect(() => read(ecsv(unit, scaled(1)))).toThrow(inputError(/the intensities are in/));
    },
  );
});

describe('masked pixels are empty cells', () => {
  const isBad = (at: number) => at % 97 === 5;
  const masked = (fill: unknown, mask?: unknown[]) =>
    NOISE +
    long(`height_Mm,time_s,wavelength,intensity${mask ? ',mask' : ''}`, (wavelengthA, intensity, at) => [
      wavelengthA,
      isBad(at) ? fill : intensity,
      ...(mask ? [mask[Number(isBad(at))]] : []),
    ]);

  test.each([
    ['by True', masked(1e6, ['False', 'True'])],
    ['by flags', masked(123, [0, 4])],
    ['as −9999', masked(-9999)],
    ['as a large number', masked(1e7)],
  ])('%s', (_, text) => {
    expect(read(text).observation).toEqual(read(masked('')).observation);
    expect(read(text).notes.join()).toMatch(/Dropped 9 rows/);
  });

  test('but a lone −9999 only where noise cannot give it', () => {
    const notesWith = (value: number, pixel: number) => {
      const [first, ...others] = truth.series;
      const profiles = first.profiles.with(0, first.profiles[0].with(pixel, value));
      return read(formatSpectraTable({ ...truth, series: [{ ...first, profiles }, ...others] })).notes.join();
    };
    const [profile] = truth.series[0].profiles;
    expect(notesWith(-9999, 1)).toBe('');
    expect(notesWith(-99999, 1)).toMatch(/Dropped 1 row with fill values/);
    expect(notesWith(-9999, profile.indexOf(Math.max(...profile)))).toMatch(/Dropped 1 row with fill values/);
  });

  test('and so is 0, where the line is bright', () => {
    expect(read(masked(0)).notes.join()).toMatch(/Dropped \d rows with fill values/);
  });

  test.each<[string, (dn: number, pixel: number) => number]>([
    ['one calibration', (dn) => 3715 * dn],
    ['one for each wavelength', (dn, pixel) => (3715 + pixel) * dn],
    ['scattered light taken off', (dn, pixel) => 3715 * dn - 17 * pixel ** 2],
  ])('but not quarters of a DN, with %s', (_, calibrated) => {
    const series = range(3).map((i) => {
      const profiles = range(8).flatMap(() => seriesAt(0).profiles);
      const inQuarters = (value: number, pixel: number) => calibrated(Math.round(value / 929) / 4, pixel);
      return { heightMm: 3 + i, profiles: profiles.map((profile) => profile.map(inQuarters)) };
    });
    expect(read(formatSpectraTable({ ...truth, series })).notes).toEqual([]);
  });
});

test.each([
  [0.824, /lies at 2797\.18 Å.*once too often/s],
  [0.45, /lies at 2796\.80 Å/],
])('a line that is %f Å off is refused', (shiftA, message) => {
  const moved = formatSpectraTable({
    ...truth,
    wavelengthsA: wavelengthsA.map((wavelengthA) => wavelengthA + shiftA),
  });
  const wide = {
    ...truth,
    wavelengthsA: wavelengthsA.map((wavelengthA) => 2796.352 + shiftA + 2 * (wavelengthA - 2796.352)),
  };
  expect(() => read(moved)).toThrow(inputError(/wavelengths/));
  expect(() => read(formatSpectraTable(wide))).toThrow(inputError(message));
});

test.each([true, false])('rows that come twice count once (with times: %s)', (timed) => {
  const once = {
    ...truth,
    series: truth.series.map((series) => ({ ...series, timesS: timed ? series.timesS : undefined })),
  };
  const { observation, notes } = read(formatSpectraTable(once).repeat(2));
  expect(observation).toEqual(once);
  expect(notes.join()).toMatch(/Dropped 20 rows with the very values of an earlier one/);
});

describe('an extracted table', () => {
  const TEXT = readFileSync(join(__dirname, 'fixtures/spectra-0.3.csv'), 'utf8');
  const whole = read(TEXT).observation;
  const rounded = (decimals: number) =>
    TEXT.replace(/^[\d.]+/gm, (height) => Number(height).toFixed(decimals));

  test('of format 0.3 opens whole, and is written again as it was', () => {
    expect(whole.series[0].positionsArcsec).toEqual([0, 2.01]);
    expect(whole.instrument).toMatchObject({ decayRelativeSd: 0.31, doubts: ['no-disc'] });
    expect(formatSpectraTable(whole)).toBe(TEXT);
  });

  test.each([
    ['comments split into cells', TEXT.replace(/^#.*/gm, (line) => line.replaceAll(' ', ','))],
    [
      'that, with +- taken for a formula',
      TEXT.replace(/^#.*/gm, (line) => line.replaceAll(' ', ',').replaceAll('+-', '#NAME?')),
    ],
    ['that, with decimal commas', TEXT.replace(/[ ,]/g, ';').replace(/(?<!_at_\d*)\./g, ',')],
    ['heights rounded to two decimals', rounded(2)],
    ['heights rounded to one', rounded(1)],
    ['rounded wavelengths', TEXT.replace(/(?<=,279\d\.\d{3})\d\b/g, (digit) => (digit < '5' ? '' : digit))],
  ])('is read whole with %s', (_, text) => expect(read(text).observation).toEqual(whole));

  test('is refused if its heights are rounded into each other, without advice to delete its comments', () => {
    expect(() => read(rounded(0))).toThrow(
      inputError(/do not describe.*Extract the table again, and change only/s),
    );
  });

  test('is refused when it has lost its comments, unless the rows beside each height are left out', () => {
    const bare = TEXT.replace(/^#.*\n/gm, '');
    expect(() => read(bare)).toThrow(inputError(/lost the comments.*pandas/));
    expect(read(bare, { rows: false }).observation.series.map(({ heightMm }) => heightMm)).toEqual([
      3.319, 4.75,
    ]);
  });

  test('is not seen in spectra at the same heights that `extract` did not round', () => {
    const series = [3.3, 3.54, 3.9].map(seriesAt);
    for (const { profiles } of series) profiles[0][3] += 0.123;
    expect(read(formatSpectraTable({ ...truth, series })).observation.series).toEqual(series);
  });

  test.each([0.119, 0.239, 0.35])('is not seen in a table that has a row every %f Mm', (stepMm) => {
    const series = range(9).map((row) => seriesAt(3.3 + row * stepMm));
    expect(read(formatSpectraTable({ ...truth, series })).observation.series).toHaveLength(9);
  });
});

test("a stored run's table opens whole, though it would be refused or thinned as an input", () => {
  const series = [3.3, 3.54, 3.9].map(seriesAt).map(({ heightMm, profiles, timesS }) => ({
    heightMm,
    profiles: profiles.flatMap((profile) => [profile.with(3, -9999), profile.with(3, -9999)]),
    timesS: timesS.flatMap((timeS) => [timeS, timeS]),
  }));
  const moved = wavelengthsA.map((wavelengthA) => Number((wavelengthA + 0.45).toFixed(4)));
  const stored = { ...truth, wavelengthsA: moved, series };
  expect(() => read(formatSpectraTable(stored))).toThrow(inputError(/wavelengths/));
  expect(read(formatSpectraTable(stored), { isStored: true }).observation).toEqual(stored);
});
