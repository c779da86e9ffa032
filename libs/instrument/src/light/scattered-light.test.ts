import {
  between,
  disc,
  expectForest,
  extract,
  forest,
  gaussian,
  K_A,
  type Pixel,
  type Scenario,
} from '../testing/frames';
import { CORE, HALO_SHARE, haloBeyond } from './psf';

/** A uniform disc has, at each height, the share of its light that the halo carries beyond that distance. */
function withHalo(pixel: Pixel) {
  const halo = pixel.arcsec > 0 ? haloBeyond(pixel.arcsec, 1) : HALO_SHARE - haloBeyond(-pixel.arcsec, -1);
  return (
    (CORE.share * disc(pixel) + halo * disc({ ...pixel, arcsec: -9 })) / (CORE.share + HALO_SHARE) +
    forest(pixel)
  );
}
const WIDE: Scenario = { exposures: 8, wavelengthsA: [2792.5, 2801], sun: withHalo };

test.each<[string, Scenario]>([
  ['a step in the dark level', { detector: (dn, { arcsec }) => dn + (arcsec > 9.6 ? 1 : 0) }],
  ['a slope of the dark level', { detector: (dn, { arcsec }) => dn - 0.08 * arcsec }],
  [
    'a faint jet in the far wing',
    {
      sun: (pixel) =>
        withHalo(pixel) + 2 * between(pixel.arcsec, 3, 14) * gaussian(pixel.wavelengthA - K_A - 1.7, 0.15),
    },
  ],
])('the halo stands against %s', (_, scenario) => {
  const { strength } = extract({ ...WIDE, ...scenario }, { psf: 'iris' }).observation.instrument
    .scatteredLight;
  expect(Math.abs(strength.value - 1)).toBeLessThan(3 * strength.sd);
  expect(strength.sd).toBeLessThan(0.2);
});

test('each height loses the dark level that it has', () => {
  const detector = (dn, { arcsec }) => dn + (arcsec > 9.6 ? 1.5 : 0);
  const { observation, notes } = extract({ ...WIDE, sun: (pixel) => disc(pixel) + forest(pixel), detector });
  expect(notes.join()).toMatch(/varies along the slit/);
  expectForest(observation);
});
