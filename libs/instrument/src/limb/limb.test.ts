import fc from 'fast-check';
import { Random, range, seedKey } from '@spicule/numerics';
import {
  between,
  disc,
  expectForest,
  extract,
  forest,
  gaussian,
  K_A,
  type Scenario,
} from '../testing/frames';
import { findEdge } from './edge';

const onDisc = (factor: (arcsec: number) => number): Scenario => ({
  sun: (pixel) => disc(pixel) * factor(pixel.arcsec) + forest(pixel),
});

test.each<[string, Scenario]>([
  ['a plage', onDisc((arcsec) => 1 + 2 * between(arcsec, -9, -3))],
  ['a flare', onDisc((arcsec) => 1 + 15 * between(arcsec, -6, -4))],
  ['a sunspot', onDisc((arcsec) => 1 - 0.85 * between(arcsec, -9, -3))],
  ['a bright point an arcsecond inside it', onDisc((arcsec) => (arcsec > -2 && arcsec < -1 ? 2.5 : 1))],
  ['a step in the dark level', { detector: (dn, { arcsec }) => dn + (arcsec < 13.5 ? 1 : 0) }],
  [
    'a jet in one wing',
    {
      sun: (pixel) =>
        disc(pixel) +
        forest(pixel) +
        30 * between(pixel.arcsec, 3, 13) * gaussian(pixel.wavelengthA - K_A - 1.8, 0.2),
    },
  ],
])('the limb is found beside %s', (_, scenario) => {
  const { notes } = extract(scenario, { keepAll: true });
  expect(Math.abs(Number(/limb ([\d.]+)″ outside/.exec(notes.join())[1]) - 1.5)).toBeLessThan(0.1);
});

test('so the heights are true', () => {
  expectForest(extract(onDisc((arcsec) => 1 + 2 * between(arcsec, -9, -3))).observation);
});

test('the edge is the outermost fall, whatever lies on the disc', () => {
  const real = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const patch = fc.record({ to: real(-20, -2.5), length: real(1, 10), brightness: real(0.2, 6) });
  const isFound = fc.property(real(-3, 3), fc.array(patch, { maxLength: 2 }), (limb, patches) => {
    const random = new Random(seedKey(3));
    const samples = range(300).map((row) => {
      const height = row / 6 - 25;
      const inside = patches.find(({ to, length }) => height - limb < to && height - limb > to - length);
      const level = (10 * (inside?.brightness ?? 1)) / (1 + Math.exp((height - limb) / 0.15));
      return { height, level: level + 0.4 + 0.15 * random.normal() };
    });
    const edge = findEdge(samples, 1 / 6, 2.5);
    expect(Math.abs(edge.height - limb)).toBeLessThan(0.1);
  });
  fc.assert(isFound, { seed: 1 });
});
