import { sharedText } from './shared-text';

test.each([
  ['/home/ann/my data/a.fits is cut.', ['/home/ann/my data/a.fits'], 'a.fits is cut.'],
  ['/home/ann/my data/day/a.fits is cut.', ['/home/ann/my data/day'], 'day/a.fits is cut.'],
  ['C:\\Users\\Ann Lee\\a.fits is cut.', ['C:\\Users\\Ann Lee\\a.fits'], 'a.fits is cut.'],
  ['Cannot write /scratch/ann/run/summary.json: full.', [], 'Cannot write summary.json: full.'],
  [
    'Read erg/s/cm2/sr/A at 5 km / s. Raise `particles`.',
    [],
    'Read erg/s/cm2/sr/A at 5 km / s. Raise --particles.',
  ],
])('%s', (message, paths, shown) => {
  expect(sharedText(message, paths)).toBe(shown);
});
