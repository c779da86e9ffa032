import { readRasters } from '../read-observation';
import { rasterBytes } from '../testing/raster-writer';
import { formatSpectraTable } from './format-spectra';
import { parseSpectraTable } from './spectra-table';

const bytes = rasterBytes({
  limbDeg: 300,
  rollDeg: 300,
  timeS: (i) => 10 + 15 * i,
  primary: { OBSID: '3620259103' },
});
const source = {
  name: 'raster.fits',
  size: bytes.length,
  read: (at, count) => bytes.subarray(at, at + count),
};
const { observation } = readRasters([source], { minutes: [[1, 3]], profiles: 3 });
const table = formatSpectraTable(observation);

test('a raster says when and where its exposures looked, and its table still does', () => {
  expect(observation.circumstances).toEqual({
    start: '2016-02-21T12:30:10.000Z',
    end: '2016-02-21T12:32:00.400Z',
    obsid: '3620259103',
    cadenceS: 15,
    exposureS: 5.4,
    positionAngleDeg: 60,
    // sin 30° × cos 7.0°, for that day's tilt of the Sun's axis
    latitudeDeg: 29.8,
  });
  const padded = table.replace(/^#.*/gm, '$&,,,');
  for (const text of [table, padded])
    expect(parseSpectraTable(text, 't.csv').observation.circumstances).toEqual(observation.circumstances);
});

test('a comment that is spoilt is named', () =>
  expect(() => parseSpectraTable(table.replace('start: 2016-02-21', 'start: 21/02/2016'), 't.csv')).toThrow(
    /t.csv, line \d+: the comment observed_start is damaged/,
  ));
