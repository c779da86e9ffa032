import { join } from 'node:path';
import fc from 'fast-check';
import { Random, seedKey } from '@spicule/numerics';
import type { Observation } from '@spicule/instrument';
import { readObservation } from '../read-observation';
import { inputError, scratchFiles } from '../testing/files';
import { formatSpectraTable } from './format-spectra';
import { parseSpectraTable } from './spectra-table';

const { save } = scratchFiles();
const random = new Random(seedKey(1));
const grid = (pixels: number, centreA = 2796.352) =>
  Array.from({ length: pixels }, (_, i) => Number((centreA + (i - (pixels - 1) / 2) * 0.0256).toFixed(4)));
const line = (wavelengthA: number) => 2e5 * Math.exp(-(((wavelengthA - 2796.352) / 0.2) ** 2));

/** As a user's own script would write it, with no comment that settles the units. */
const unvouched = (observation: Observation) =>
  formatSpectraTable(observation).replace(/^# (units|wavelengths).*\n/gm, '');

function observe(wavelengthsA = grid(79), intensity = (at: number) => line(at) + 4450 * random.normal()) {
  const timesS = [0.17, 6.87, 13.57, 20.27, 26.97, 33.67];
  const profile = () => Float64Array.from(wavelengthsA, (at) => Number(intensity(at).toPrecision(6)));
  const series = [3.3, 4.73].map((heightMm) => ({ heightMm, profiles: timesS.map(profile), timesS }));
  return { wavelengthsA, spectralBinning: 1, series };
}

const truth: Observation = { ...observe(), noise: { gain: 206.5, floor: 4450 } };
const clean = formatSpectraTable(truth);
const [gain, floor, header, ...rows] = clean.trim().split('\n');
const table = (...lines: string[]) => [gain, floor, ...lines].join('\n');
const cells = (change: (cell: string, column: number, row: number) => string, separator = ',') =>
  table(
    ...[header, ...rows].map((text, row) =>
      text
        .split(',')
        .map((cell, column) => change(cell, column, row))
        .join(separator),
    ),
  );
const wavelengths = (change: (wavelengthA: number) => number | string) =>
  cells((cell, column, row) => (row === 0 && column > 1 ? String(change(Number(cell))) : cell));
const oneCell = (text: string, atColumn = 9, atRow = 2) =>
  cells((cell, column, row) => (column === atColumn && row === atRow ? text : cell));
const grouped = (locale: string) => (cell: string) =>
  Number.isNaN(Number(cell)) ? cell : Number(cell).toLocaleString(locale, { maximumFractionDigits: 9 });
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const parse = (text: string, options = {}) => parseSpectraTable(text, 't.csv', options);

test('writes the documented layout', () => {
  expect(clean).toMatch(/^# gain: 206.5\n# floor: 4450\nheight_Mm,time_s,2795.3536,2795.3792,.*\n3.3,0.17,/);
});

test.each<[string, string | Buffer]>([
  ['nothing changed', clean],
  ['semicolons', clean.replaceAll(',', ';')],
  ['tabs', clean.replaceAll(',', '\t')],
  ['aligned spaces', cells((cell) => cell.padStart(12), ' ')],
  ['spaces after commas', clean.replaceAll(',', ', ')],
  ['decimal commas', clean.replaceAll(',', ';').replaceAll('.', ',')],
  ['decimal commas and spaces', clean.replaceAll(',', ' ').replaceAll('.', ',')],
  ['decimal commas in quotes', cells((cell) => `"${cell.replace('.', ',')}"`)],
  ['thousands commas', cells((cell) => `"${grouped('en-US')(cell)}"`)],
  ['thousands points', cells(grouped('de-DE'), ';')],
  ['thousands spaces', cells(grouped('fr-FR'), ';')],
  ['a byte-order mark', `\ufeff${clean}`],
  ['UTF-16', utf16(`\ufeff${clean}`)],
  ['big-endian UTF-16', utf16(`\ufeff${clean}`).swap16()],
  [
    'Å in a Windows code page',
    Buffer.from(
      wavelengths((value) => `${value} Å`),
      'latin1',
    ),
  ],
  [
    'thousands spaces in a Windows code page',
    Buffer.from(cells(grouped('fr-FR'), ';').replaceAll('\u202f', '\xa0'), 'latin1'),
  ],
  ['a Windows code page', Buffer.from(`Spektren über dem Rand, in Å\n${clean}`, 'latin1')],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['CR', clean.replaceAll('\n', '\r')],
  ['a title', `Mg II k at 4.6" and 6.6",2016,,\n,,,\n${clean}`],
  [
    "Excel's sep line and padded comments",
    `sep=,\n${gain},,,\n"${floor}",,,\n${[header, ...rows].join('\n')}`,
  ],
  ['empty rows', `${clean.replaceAll('\n', '\n \n')},,,\n`],
  ['an empty last column', clean.replaceAll('\n', ',\n')],
  ['a totals row', `${clean}Total,1,2`],
  ['capitals', clean.toUpperCase()],
  ['units in brackets', clean.replace('height_Mm,time_s', 'Height [Mm],Time (s)')],
  ['quotes', cells((cell) => `"${cell}"`)],
  ["numpy's header", table(`# ${header}`, ...rows).replaceAll(',', ' ')],
  [
    "numpy's header with another separator",
    table(`# ${header}`, ...rows.map((row) => row.replaceAll(',', ' '))),
  ],
  ["numpy's header above the comments", [`# ${header}`, gain, floor, ...rows].join('\n')],
  ["pandas' index", table(`,${header}`, ...rows.map((row, i) => `${i},${row}`))],
  ["pandas' index, saved twice", table(`,Unnamed: 0,${header}`, ...rows.map((row, i) => `${i},${i},${row}`))],
  ["R's row names", table(header, ...rows.map((row, i) => `"${i + 1}",${row}`))],
  [
    "Fortran's exponents",
    cells((cell) => (/_/.test(cell) ? cell : Number(cell).toExponential(9).replace('e', 'D'))),
  ],
  ['typographic minus signs', clean.replaceAll('-', '−')],
  ['interleaved heights', table(header, ...rows.map((_, i) => rows[(i % 2) * 6 + (i >> 1)]))],
  ['rows in reverse', table(header, ...rows.toReversed())],
  ['two files joined', `${table(header, ...rows.slice(0, 6))}\n${table(header, ...rows.slice(6))}`],
  ['a column of remarks', table(`${header},remark`, ...rows.map((row) => `${row},"good, bright"`))],
  [
    'heights in arcsec',
    clean
      .replace('_Mm', '_arcsec')
      .replace(/^3.3,/gm, '4.6,')
      .replace(/^4.73,/gm, '6.6,'),
  ],
  [
    'descending wavelengths',
    table(
      ...[header, ...rows]
        .map((row) => row.split(','))
        .map(([h, t, ...rest]) => [h, t, ...rest.reverse()].join()),
    ),
  ],
  ['nm', wavelengths((value) => value / 10)],
  ['offsets in Å', wavelengths((value) => (value - 2796.352).toFixed(4))],
  ['offsets in nm', wavelengths((value) => (value - 2796.352) / 10)],
  ['offsets in km/s', wavelengths((value) => (value / 2796.352 - 1) * 299792.458)],
])('reads a table with %s', async (_, content) => {
  expect((await readObservation([save('t.csv', content)])).observation).toEqual(truth);
});

test('whatever is written reads back the same', () => {
  // Values far below zero would be fill.
  const value = fc.double({ min: -100, max: 1e6, noNaN: true }).map((x) => x + 0);
  const level = fc.constantFrom(0, 0.5, 206.3);
  const observations = fc.record({
    spectralBinning: fc.constantFrom(1, 2, 4),
    noise: fc.option(fc.record({ gain: level, floor: level }), { nil: undefined }),
    stepA: fc.constantFrom(0.0256, 0.0509, 0.1018, 0.07),
    timed: fc.boolean(),
    scale: fc.constantFrom(1, 1e-4, 1e-12),
    profiles: fc.array(fc.array(value, { minLength: 8, maxLength: 8 }), { minLength: 1, maxLength: 5 }),
  });
  const property = fc.property(observations, ({ stepA, scale, timed, profiles, ...rest }) => {
    const ofHeight = {
      profiles: profiles.map((values) => Float64Array.of(1, ...values).map((x) => x * scale + 0)),
      timesS: timed ? profiles.map((_, i) => i / 3) : undefined,
    };
    const wavelengthsA = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((i) =>
      Number((2796.352 + i * stepA).toFixed(4)),
    );
    const observation = {
      ...rest,
      wavelengthsA,
      series: [2.5, 10 / 3].map((heightMm) => ({ heightMm, ...ofHeight })),
    };
    expect(parse(formatSpectraTable(observation)).observation).toEqual(observation);
  });
  fc.assert(property, { seed: 1 });
});

describe('air and vacuum', () => {
  // NIST gives Mg II k as 2795.528 Å in air and 2796.352 Å in vacuum.
  const inAir = (observation: Observation) =>
    unvouched({
      ...observation,
      wavelengthsA: observation.wavelengthsA.map((value) => (value * 2795.528) / 2796.352),
    });

  test.each([
    ['around the line', grid(79)],
    ['wide enough for either', grid(241)],
  ])('tells them apart on a range %s', (_, wavelengthsA) => {
    const observation = observe(wavelengthsA);
    const [vacuum, air] = [parse(unvouched(observation)), parse(inAir(observation))];
    expect(vacuum.observation.wavelengthsA).toEqual(grid(79));
    expect(air.observation.series).toEqual(vacuum.observation.series);
    air.observation.wavelengthsA.forEach((value, i) => expect(value).toBeCloseTo(grid(79)[i], 3));
    expect(air.notes.join()).toMatch(/in air/);
  });

  test('asks when the range says one and the line the other, and takes an answer', () => {
    const text = inAir(observe(grid(79, 2797.1)));
    expect(() => parse(text)).toThrow(/ambiguous whether the wavelengths are in air/);
    expect(parse(`# wavelengths: air\n${text}`).observation.wavelengthsA[0]).toBeCloseTo(2796.1016, 3);
    expect(() => parse(text, { wavelengths: 'vacuum' })).toThrow(/the line lies at 2795\.53 Å/);
  });

  test('does not take the blue peak of a fast, double line for air', () => {
    const double = observe(grid(79), (at) => line(at - 0.82) + line(at + 0.82) + 4450 * random.normal());
    expect(parse(unvouched(double)).observation).toEqual(double);
  });
});

describe('intensities', () => {
  const scaled = (factor: number) =>
    unvouched(observe(grid(79), (at) => factor * (line(at) + 4450 * random.normal())));

  test.each([
    ['DN', 1 / 3715],
    ['W m⁻² sr⁻¹ Å⁻¹', 1e-3],
    ['W m⁻² sr⁻¹ nm⁻¹', 1e-2],
    ['W m⁻² sr⁻¹ Hz⁻¹', 2.6e-15],
    ['W m⁻³ sr⁻¹', 1e7],
  ])('in %s are refused, unless the table vouches for them', (_, factor) => {
    expect(() => parse(scaled(factor))).toThrow(/look like .*SI/);
    expect(() => parse(table(scaled(factor)))).toThrow(/look like .*SI/);
    expect(parse(`# units: erg/s/cm2/sr/A\n${scaled(factor)}`).observation.series).toHaveLength(2);
  });

  test.each<[string, (at: number) => number, boolean]>([
    ['free of noise', line, false],
    ['pure noise', () => 4450 * random.normal(), false],
    ['all zero', () => 0, false],
    ['very faint', (at) => line(at) / 1e5, true],
  ])('that are %s are valid', (_, intensity, warns) => {
    const observation = observe(grid(79), intensity);
    const result = parse(unvouched(observation));
    expect(result.observation).toEqual(observation);
    expect(/DN or SI/.test(result.notes.join())).toBe(warns);
  });
});

test.each(['NaN', '', 'inf', '#N/A', '1e999'])('drops a row with %j, and says so', (text) => {
  const { observation, notes } = parse(oneCell(text));
  expect(observation.series.map(({ timesS }) => timesS?.[1])).toEqual([13.57, 6.87]);
  expect(observation.series.map(({ profiles }) => profiles.length)).toEqual([5, 6]);
  expect(notes).toEqual(['Dropped 1 row with NaN, infinite or empty values (line 5).']);
});

test('selects heights and spreads profiles', () => {
  const { observation } = parse(clean, { heights: [{ value: 6.6, unit: 'arcsec' }], profiles: 2 });
  const { profiles } = truth.series[1];
  expect(observation.series).toEqual([
    { heightMm: 4.73, profiles: [profiles[1], profiles[4]], timesS: [6.87, 26.97] },
  ]);
  expect(() => parse(clean, { heights: [{ value: 4, unit: 'Mm' }] })).toThrow(/4 Mm.*3.3Mm, 4.73Mm/s);
});

test('takes the binning from the step when no comment gives it', () => {
  const binned = formatSpectraTable({ ...observe(grid(79).filter((_, i) => i % 2)), spectralBinning: 2 });
  expect(parse(binned.replace(/^#.*\n/, '')).observation.spectralBinning).toBe(2);
});

test.each<[string, string, RegExp]>([
  ['a word for a number', oneCell('about 12'), /t\.csv, line 5, column 10: "about 12" is not a number/],
  ['a word in the first row', oneCell('abc', 0, 1), /line 4/],
  ['a hexadecimal number', oneCell('0x10'), /not a number/],
  ['a comma that could be either', oneCell('"1,234"'), /"1,234" is ambiguous/],
  ['an ambiguous floor', clean.replace('4450', '4,450'), /line 2: "4,450" is ambiguous/],
  ['a negative gain', clean.replace('206.5', '-1'), /not a number of 0 or more/],
  ['a gain alone', clean.replace(floor, ''), /a gain but no floor/],
  ['two gains', `# gain: 100\n${clean}`, /lines 1 and 2 give different values/],
  ['a cut last row', clean.slice(0, -100), /line 15 has \d+ values.*truncated/s],
  [
    'decimal commas between commas',
    table(header, ...rows.map((row) => row.replaceAll('.', ','))),
    /decimal commas/,
  ],
  ['no header', rows.join('\n'), /no header/],
  ['no rows', table(header), /no rows of numbers/],
  ['only blanks', ' \n\n', /is empty/],
  [
    'heights without a unit',
    clean.replace('height_Mm', 'height'),
    /no column gives the height with its unit/,
  ],
  ['a damaged wavelength', oneCell('n/a', 9, 0), /column 10: "n\/a" is not a wavelength/],
  ['rounded wavelengths', wavelengths((value) => value.toFixed(1)), /repeats a wavelength/],
  ['another line', wavelengths((value) => value + 7.178), /does not include Mg II k/],
  ['offsets in an unknown unit', wavelengths((value) => (value - 2796.352) * 60), /unit is ambiguous/],
  [
    'a column of NaN',
    cells((cell, column, row) => (column === 9 && row ? 'nan' : cell)),
    /every row has NaN/,
  ],
  ['a stated unit of DN', `# units: DN/s\n${clean}`, /are in "DN\/s"/],
  ['too many lines', '\n'.repeat(2_000_001), /too many lines/],
  ['an endless line', '1'.repeat(500_001), /line 1 is too long/],
  ['too many columns', `h${',1'.repeat(30_000)}\n1${',1'.repeat(30_000)}`, /too large/],
])('names the cause for %s', (_, text, message) => {
  expect(() => parse(text)).toThrow(inputError(message));
});

test('opens the table that version 0.1 wrote', async () => {
  const { observation, notes } = await readObservation([join(__dirname, 'fixtures/spectra-0.1.csv')]);
  expect(notes).toEqual([]);
  expect(observation).toMatchObject({ spectralBinning: 4, noise: { gain: 51.6, floor: 1114 } });
  expect(
    observation.series.map(({ heightMm, timesS, profiles }) => [heightMm, timesS, profiles[1][4]]),
  ).toEqual([
    [3.3, [0.17, 6.87], 198004.5],
    [4.73, [0.17, 6.87], 120230.1],
  ]);
});
