// The populations that come nearest to the only real limb that we have numbers of. docs/scattering.md has their source.
//   npm run tool -- tools/bench/real-limb.ts
import { useBackend } from '@spicule/devices';
import { forestSpectra } from '@spicule/forward-tensor';
import { IRIS_BLUR_MM } from '@spicule/instrument';
import { loadSourceFunction, parameterSpace } from '@spicule/inference';
import {
  EXTENDED_MODEL,
  completePriors,
  derivedQuantities,
  lightingOf,
  type Model,
  PAPER_MODEL,
  type Parameters,
  populationsOf,
  scatteringOf,
  type SourceTable,
} from '@spicule/model';
import { childKey, interpolate, median, Random, range, seedKey, sum } from '@spicule/numerics';
import { wavelengthsOf } from './traced-sun';

/** Medians at each height: the intensity of k, its width in Å between 12% and 88% of a profile, and k / h. */
const STRIPS = [
  { intensity: [11.4e4, 8.3e4, 6.0e4], width: [0.7, 0.64, 0.55], ratio: [1.37, 1.37, 1.44] },
  { intensity: [7.8e4, 5.1e4, 2.2e4], width: [0.56, 0.46, 0.44], ratio: [1.4, 1.46, 1.61] },
];
type Strip = (typeof STRIPS)[number];
const HEIGHTS_MM = [4, 6, 8].map((arcsec) => 0.725 * arcsec);
const ALLOWED = { intensity: 0.2, width: 0.08, ratio: 0.08 };
const [PIXELS, PIXEL_A] = [79, 0.0256];
const BLUR = { acrossMm: IRIS_BLUR_MM.across.value, alongMm: IRIS_BLUR_MM.along.value };
/** Of differential evolution (Storn and Price 1997). */
const SEARCH = { members: 40, generations: 110, forests: 36, lastForests: 400, crossing: 0.8 };

function widthOf(profile: Float32Array): number {
  let total = 0;
  const cumulative = [0, ...Array.from(profile, (value) => (total += value))];
  const [low, high] = [0.12, 0.88].map((share) => interpolate(cumulative, range(PIXELS + 1), share * total));
  return PIXEL_A * (high - low);
}

function measure(model: Model, parameters: Parameters, source: SourceTable, forests: number): Strip {
  const particle = {
    populations: populationsOf(model, parameters),
    scattering: scatteringOf(model, parameters),
    heightsMm: HEIGHTS_MM.map((heightMm) => heightMm + parameters.limb_offset),
    ...{ intensityScale: 1, wavelengthShiftA: 0, blur: BLUR, key: seedKey(forests) },
  };
  const detector = { wavelengthsA: wavelengthsOf(source), spectralBinning: 1 };
  const spectra = forestSpectra([particle], { detector, source, forests });
  const values = spectra.dataSync<'float32'>();
  spectra.dispose();
  const medians = (of: (k: Float32Array, h: Float32Array) => number): number[] =>
    HEIGHTS_MM.map((_, height) =>
      median(
        range(forests, height * forests).map((row) =>
          of(
            values.subarray(2 * row * PIXELS, (2 * row + 1) * PIXELS),
            values.subarray((2 * row + 1) * PIXELS, (2 * row + 2) * PIXELS),
          ),
        ),
      ),
    );
  return {
    intensity: medians((k) => PIXEL_A * sum(k)),
    width: medians(widthOf),
    ratio: medians((k, h) => sum(k) / sum(h) || 0),
  };
}

/** In units of what is allowed. */
const missesOf = (ours: Strip, strip: Strip): number[] =>
  HEIGHTS_MM.flatMap((_, h) => [
    Math.log(ours.intensity[h] / strip.intensity[h] + 1e-3) / ALLOWED.intensity,
    (ours.width[h] - strip.width[h]) / ALLOWED.width,
    (ours.ratio[h] - strip.ratio[h]) / ALLOWED.ratio,
  ]);

function nearest(model: Model, source: SourceTable, strip: Strip): Parameters {
  const exact = {
    intensity_scale: 1,
    limb_offset: { min: -0.89, max: 1.45 },
    ...(model.lighting && { disc_level: 1 }),
  };
  const { prior, parametersAt } = parameterSpace(model, completePriors(model, exact), HEIGHTS_MM[0]);
  const random = new Random(seedKey(1));
  const judged = (theta: Float64Array, forests = SEARCH.forests): { theta: Float64Array; cost: number } => {
    if (prior.logDensity([theta])[0] === -Infinity) return { theta, cost: Infinity };
    const misses = missesOf(measure(model, parametersAt(theta), source, forests), strip);
    return { theta, cost: sum(misses.map((miss) => miss ** 4)) };
  };
  const byCost = (a: { cost: number }, b: { cost: number }): number => a.cost - b.cost;
  let members = prior
    .sample(5 * SEARCH.members, childKey(seedKey(1), 'start'))
    .map((theta) => judged(theta))
    .sort(byCost)
    .slice(0, SEARCH.members);
  for (let generation = 0; generation < SEARCH.generations; generation++) {
    const pick = (among = SEARCH.members): Float64Array => members[random.index(among)].theta;
    const bred = members.map((parent) => {
      const [good, a, b] = [pick(SEARCH.members / 5), pick(), pick()];
      const mixed = parent.theta.map((value, j) => {
        const moved = value + (good[j] - value + a[j] - b[j]) / 2;
        return random.uniform() < SEARCH.crossing && moved > prior.bounds[j][0] && moved < prior.bounds[j][1]
          ? moved
          : value;
      });
      return [parent, judged(mixed)].sort(byCost)[0];
    });
    members = bred.sort(byCost);
  }
  // So few forests favour the lucky, so the last choice is made with more.
  return parametersAt(members.map(({ theta }) => judged(theta, SEARCH.lastForests)).sort(byCost)[0].theta);
}

await useBackend('wasm');
for (const model of [EXTENDED_MODEL, PAPER_MODEL]) {
  const { illumination } = lightingOf(model);
  const { table } = loadSourceFunction({
    illumination,
    sourceFunction: 'quadrature',
    lines: ['k', 'h'],
    downward: true,
  });
  for (const [index, strip] of STRIPS.entries()) {
    const parameters = nearest(model, table, strip);
    const listed = (values: object): string =>
      JSON.stringify(values, (_, value) =>
        typeof value === 'number' ? Number(value.toPrecision(3)) : value,
      );
    console.log(`${model.name}, strip ${index + 1}: ${listed(measure(model, parameters, table, 600))}`);
    console.log(`  ${listed(parameters)}\n  ${listed(derivedQuantities(model, parameters))}`);
  }
}
