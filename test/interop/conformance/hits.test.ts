// The same hits give the same spectra: every back end against the model's formulas, in double precision.
import { renderForest } from '@spicule/forward-tensor';
import { ANGSTROM_PER_KMS, BASE_HEIGHT_MM, REST_WAVELENGTH_A, SOLAR_RADIUS_MM } from '@spicule/model';
import { dot, normalCdf, range, sum } from '@spicule/numerics';
import {
  crowd,
  detector,
  largestDifference,
  onEveryBackend,
  particleOf,
  sourceOf,
  valuesOf,
} from './backends';

/** Of a ray's brightest pixel, and of its integrated intensity. */
const TOLERANCE = { pixel: 0.015, total: 0.005 };
const RADIUS_MM = SOLAR_RADIUS_MM + BASE_HEIGHT_MM;
const HEIGHTS_MM = [3, 5, 7];
const SPREAD_A = 0.05054 / Math.sqrt(8 * Math.LN2);
const LIGHTS = {
  even: () => 1e5,
  varied: (heightMm, speedKms, cosine) =>
    1e5 * (1 - Math.sqrt(heightMm / 240)) + 300 * speedKms * (1 + cosine),
};
const SOURCES = { even: sourceOf(LIGHTS.even), varied: sourceOf(LIGHTS.varied) };

function hitOf({ mu, sine, lengthMm, radiusMm, xMm, yMm, speedKms }, heightMm, light) {
  const [psi, lean] = [yMm / RADIUS_MM, Math.sqrt(1 - mu * mu)];
  const up = [0, Math.sin(psi), Math.cos(psi)];
  const axis = [
    lean * Math.sqrt(1 - sine * sine),
    mu * up[1] + lean * sine * up[2],
    mu * up[2] - lean * sine * up[1],
  ];
  const g = Math.hypot(axis[0], axis[2]);
  const [dx, dz] = [-xMm, SOLAR_RADIUS_MM + heightMm - RADIUS_MM * up[2]];
  const [miss, run] = [(dx * axis[2] - dz * axis[0]) / g, (dx * axis[0] + dz * axis[2]) / g];
  const within = (distance) => normalCdf(distance / (radiusMm * Math.abs(axis[1])));
  const ends = within(lengthMm * g - run) + within(run) - 1;
  const along = Math.max(0, Math.min(lengthMm, run / g));
  const place = axis.map((part, i) => RADIUS_MM * up[i] + along * part);
  const distance = Math.hypot(place[1], place[2]);
  return {
    columnMm: (Math.sqrt(2 * Math.PI) * radiusMm * Math.exp(-0.5 * (miss / radiusMm) ** 2) * ends) / g,
    yMm: place[1],
    shiftA: -speedKms * axis[1] * ANGSTROM_PER_KMS,
    source: light(
      Math.max(0, distance - RADIUS_MM),
      speedKms,
      (axis[1] * place[1] + axis[2] * place[2]) / distance,
    ),
  };
}

function exactSpectrum(hits, { opacity, width }) {
  const stepA = Math.min(0.004, width / 5);
  const offsetsA = range(Math.round(2.3 / stepA)).map((k) => k * stepA - 1.15);
  const farToNear = hits.toSorted((a, b) => a.yMm - b.yMm);
  const sharp = offsetsA.map((offsetA) =>
    farToNear.reduce((intensity, { columnMm, shiftA, source }) => {
      const depth = opacity * columnMm * Math.exp(-(((offsetA - shiftA) / width) ** 2));
      return source + (intensity - source) * Math.exp(-depth);
    }, 0),
  );
  return detector.wavelengthsA.map((wavelengthA) => {
    const spread = offsetsA.map((offsetA) =>
      Math.exp(-0.5 * ((offsetA + REST_WAVELENGTH_A - wavelengthA) / SPREAD_A) ** 2),
    );
    return dot(sharp, spread) / sum(spread);
  });
}

/** Far enough apart to fall into different slabs, in no order, and each lit differently. */
const file = [2, -1, 0, 3, -3, 1, -2].map((place, i) => ({
  ...{ mu: 0.97, sine: i % 2 ? 0.9 : -0.9, lengthMm: 12, radiusMm: 0.8, xMm: -0.3 },
  ...{ yMm: 18 * place, speedKms: 10 + 12 * i },
}));

// Some back ends leave the hits within a slab in any order, so in a crowd the order must matter little.
const CASES = [
  ['a thin crowd', crowd(), 'varied', { opacity: 1e-3, width: 0.037 }],
  ['a crowd like the example', crowd(), 'varied', { opacity: 0.22, width: 0.037 }],
  ['an opaque crowd in even light', crowd(), 'even', { opacity: 8, width: 0.05 }],
  ['a crowd of narrow lines', crowd(), 'varied', { opacity: 0.22, width: 0.006 }],
  ['a crowd of wide lines', crowd(), 'varied', { opacity: 0.05, width: 0.5 }],
  ['opaque spicules in single file', file, 'varied', { opacity: 2, width: 0.15 }],
].map(([title, spicules, light, population]) => {
  const exact = HEIGHTS_MM.map((heightMm) =>
    exactSpectrum(
      spicules.map((spicule) => hitOf(spicule, heightMm, LIGHTS[light])),
      population,
    ),
  );
  return { title, spicules, source: SOURCES[light], population, exact };
});

onEveryBackend(() => {
  test.each(CASES)('$title', async ({ spicules, source, population, exact }) => {
    const particle = particleOf(population, { heightsMm: HEIGHTS_MM });
    const values = await valuesOf(() => renderForest(particle, spicules, { detector, source }));
    exact.forEach((spectrum, ray) => {
      const ofRay = values.slice(ray * spectrum.length, (ray + 1) * spectrum.length);
      expect(largestDifference(ofRay, spectrum) / Math.max(...spectrum)).toBeLessThan(TOLERANCE.pixel);
      expect(Math.abs(sum(ofRay) / sum(spectrum) - 1)).toBeLessThan(TOLERANCE.total);
    });
  });
});
