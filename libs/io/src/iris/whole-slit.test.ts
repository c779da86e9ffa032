import { formatSpectraTable, parseHeightChoice, readObservation } from '../index';
import { heightShownMm, inputError, scratchFiles } from '../testing/files';
import { MM_PER_ARCSEC, type RasterSpec } from '../testing/raster-writer';

const files = scratchFiles();
const PIXEL_MM = 0.16635 * MM_PER_ARCSEC;
const read = (heights: string, spec: Partial<RasterSpec> = {}) =>
  files.extract({ exposures: 3, bits: -32, ...spec }, { heights: parseHeightChoice(heights), rows: true });
const heightsOf = ({ series }) => series.map(({ heightMm }) => heightMm);
const stepsOf = (observation) =>
  heightsOf(observation)
    .map((heightMm, h, all) => Math.round((heightMm - all[h - 1]) / PIXEL_MM))
    .slice(1);

test.each<[string, Partial<RasterSpec>, number]>([
  ['at the south pole', {}, 1],
  ['at the north pole', { limbDeg: 0 }, 1],
  ['with coarse pixels', { spatialBinning: 4 }, 4],
])('a range takes each row once %s', async (_, spec, step) => {
  const { observation } = await read('3Mm:6Mm', spec);
  const heightsMm = heightsOf(observation);
  expect(new Set(stepsOf(observation))).toEqual(new Set([step]));
  for (const gapMm of [heightsMm[0] - 3, 6 - heightsMm.at(-1)]) {
    expect(gapMm).toBeGreaterThan(-0.005);
    expect(gapMm).toBeLessThan(step * PIXEL_MM + 0.005);
  }
  for (const { heightMm, profiles, besideMm } of observation.series) {
    expect(Math.abs(heightShownMm(profiles[0], observation) - heightMm)).toBeLessThan(0.04);
    expect(besideMm).toBeUndefined();
  }
});

test('it passes over a fiducial mark, and ends with the slit', async () => {
  const spoil: RasterSpec['spoil'] = (dn, { heightMm }) => Math.abs(heightMm - 4.7) < 0.12 && dn.fill(0.01);
  const { observation } = await read('3Mm:20Mm', { exposures: 12, spoil });
  expect(stepsOf(observation).filter((step) => step !== 1)).toHaveLength(1);
  for (const { heightMm, profiles } of observation.series)
    expect(Math.abs(heightShownMm(profiles[0], observation) - heightMm)).toBeLessThan(0.04);
  await expect(read('30:40')).rejects.toThrow(inputError(/off the slit/));
});

test('`all` ends where the line has faded', async () => {
  const { observation, notes } = await read('all', { rows: 260 });
  const heightsMm = heightsOf(observation);
  // The line falls by a factor e in 3 Mm, and its light is measured in steps of 0.5″.
  expect(Math.abs(heightsMm.at(-1) - heightsMm[0] - 3 * Math.log(1 / 0.03))).toBeLessThan(MM_PER_ARCSEC);
  expect(notes.join()).toMatch(/fades to 3%/);
});

test('a table gives those of its heights that lie in the range', async () => {
  const { observation } = await read('3Mm:6Mm');
  const path = files.save('rows.csv', formatSpectraTable(observation));
  const part = await readObservation([path], { heights: parseHeightChoice('4Mm:5Mm') });
  expect(heightsOf(part.observation)).toEqual(heightsOf(observation).filter((mm) => mm >= 4 && mm <= 5));
  await expect(readObservation([path], { heights: parseHeightChoice('7Mm:9Mm') })).rejects.toThrow(
    inputError(/no profiles from 7 Mm to 9 Mm/),
  );
});
