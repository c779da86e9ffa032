import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { IRIS_BLUR_MM } from '@spicule/instrument';
import type { ReadOptions } from '../read-options';
import { inputError } from '../testing/files';
import { formatSpectraTable } from './format-spectra';
import { parseSpectraTable } from './spectra-table';

const TEXT = readFileSync(join(__dirname, 'fixtures/spectra-0.2.csv'), 'utf8');
const read = (text = TEXT, options?: ReadOptions) => parseSpectraTable(text, 'table.csv', options);
const whole = read().observation;
const without = (pattern: RegExp) => TEXT.replace(new RegExp(`^${pattern.source}.*\n`, 'gm'), '');
const heights = (text?: string, options?: ReadOptions) =>
  read(text, options).observation.series.map(({ heightMm }) => heightMm);

test('a table of format 0.2 opens whole, and is written again as it was', () => {
  expect(whole.wavelengthsA).toHaveLength(18);
  expect(whole.series.map(({ besideMm }) => besideMm)).toEqual([undefined, 3.3, undefined]);
  expect(whole.instrument.noise.rowCorrelations[1]).toEqual({ value: 0.0057, sd: 0.0059 });
  expect(whole.instrument.scatteredLight.nominal[2][17]).toBe(7730);
  expect(read().notes).toEqual([]);
  expect(formatSpectraTable(whole)).toBe(TEXT);
});

test('any instrument reads back exactly', () => {
  const size = fc.double({ min: 0, max: 1e22, noNaN: true });
  const signed = (max: number) => fc.double({ min: -max, max, noNaN: true }).map((value) => value + 0);
  const measured = (value: fc.Arbitrary<number>) => fc.record({ value, sd: size });
  const correlations = fc.array(measured(signed(0.9)), { maxLength: 3 });
  const exactly = <T>(item: fc.Arbitrary<T>, length: number) =>
    fc.array(item, { minLength: length, maxLength: length });
  const instrument = fc.record(
    {
      blurMm: fc.record({ across: measured(size), along: measured(size) }),
      wavelengthZeroA: measured(signed(1)),
      residualDriftA: size,
      noise: fc.record({
        wavelengthCorrelations: correlations,
        rowCorrelations: correlations,
        rowStepMm: size,
        gainRelativeSd: size,
        floorRelativeSd: size,
      }),
      scatteredLight: fc.record({ strength: measured(size), nominal: exactly(exactly(signed(1e6), 18), 3) }),
      pedestal: measured(signed(1e4)),
      limbSdMm: size,
    },
    { requiredKeys: ['limbSdMm'] },
  );
  const readsBack = fc.property(instrument, (given) => {
    expect(read(formatSpectraTable({ ...whole, instrument: given })).observation.instrument).toEqual(given);
  });
  fc.assert(readsBack, { seed: 1, numRuns: 40 });
});

test('the options choose from the rows and from the comments alike', () => {
  const { nominal } = whole.instrument.scatteredLight;
  const light = (options: ReadOptions) => read(TEXT, options).observation.instrument.scatteredLight.nominal;
  expect(light({ rows: false })).toEqual([nominal[0], nominal[2]]);
  expect(light({ lines: 'k' })).toEqual(nominal.map((row) => row.slice(0, 9)));
  expect(light({ heights: [{ value: 4.7, unit: 'Mm' }] })).toEqual([nominal[2]]);
  expect(heights(TEXT, { heights: [{ value: 3.3, unit: 'Mm' }] })).toEqual([3.3, 3.539]);
  expect(read(TEXT, { profiles: 1 }).observation.series.map(({ timesS }) => timesS)).toEqual([
    [6.87],
    [6.87],
    [6.87],
  ]);
  expect(read(TEXT, { psf: 'none' }).observation.instrument).not.toHaveProperty('blurMm');
});

test('without the comments it is a plain table, whose blur can be stated', () => {
  const plain = without(/# (?!gain:|floor:)/);
  expect(read(plain).observation).not.toHaveProperty('instrument');
  expect(read(`# pedestal: removed by hand\n${plain}`).observation).not.toHaveProperty('instrument');
  expect(read(plain, { psf: 'iris' }).observation.instrument).toEqual({ blurMm: IRIS_BLUR_MM });
});

describe('an edited table', () => {
  test('may have been through a spreadsheet', () => {
    const padded = TEXT.replace(/^#.*/gm, (line) => line + ','.repeat(19)).replace('2796.3520', '2796.352');
    expect(read(padded.replaceAll('\n', '\r\n')).observation).toEqual(whole);
  });

  test('may lack columns', () => {
    const { observation } = read(TEXT.replace(/^([^#,]+,[^,]+),[^,]+/gm, '$1'));
    expect(observation.instrument.scatteredLight.nominal[0][0]).toBe(24110);
  });

  test('loses the rows beside a height or an exposure that is gone', () => {
    expect(heights(without(/3\.3,/))).toEqual([4.73]);
    const { observation, notes } = read(without(/3\.539,0\.17/));
    expect(observation.series.map(({ timesS }) => timesS)).toEqual([[6.87], [6.87], [0.17, 6.87]]);
    expect(notes.join()).toMatch(/Dropped 1 row at or beside 3\.3 Mm/);
  });

  test.each([
    ['a moved height', TEXT.replace(/^4\.73,/gm, '4.9,'), /heights that its comments.*4\.9/],
    [
      'a moved wavelength',
      TEXT.replace(',2796.3520', ',2796.3600'),
      /wavelengths that its comments.*2796\.36/,
    ],
    ['a lost line', without(/# scattered_light_at_4/), /lack a value.*scatteredLight/],
    ['a lost version', without(/# spicule_table/), /spicule_table is damaged/],
    ['a cut line', TEXT.replace(' 14630 7730', ''), /line 22.*16 numbers, not 18/],
    ['a word for a number', TEXT.replace('0.206', 'small'), /line 15.*"small" is not a number/],
    ['an impossible value', TEXT.replace('0.147 ', '1.47 '), /impossible one, for noise/],
    ['a newer format', TEXT.replace('table: 0.2', 'table: 0.4'), /format "0\.4".*Update/s],
    [
      'another table joined to it',
      TEXT + TEXT.replace('0.997', '0.5'),
      /different values for scattered_light_strength/,
    ],
  ])('is refused with %s', (_, text, message) => {
    expect(() => read(text)).toThrow(inputError(message));
  });
});
