import { useBackend } from '@spicule/devices';
import {
  completePriors,
  derivedQuantities,
  BUILT_IN_MODELS,
  PAPER_MODEL,
  wholePartsOf,
  workingCoordinates,
} from '@spicule/model';
import { mean, range, seedKey, subtract } from '@spicule/numerics';
import fc from 'fast-check';
import { observe, source } from '../testing/observations';
import { parameterSpace, priorDraws } from './space';
import { NO_NOISE } from './synthetic';
import { buildProblem } from './problem';
import { summariseObservation } from './summaries';

beforeAll(() => useBackend('wasm'));
const build = (observation, settings = {}) =>
  buildProblem(
    observation,
    { method: 'guided', model: PAPER_MODEL, priors: {}, seed: 1, ...settings },
    source,
  );

const spaceOf = (choices, lowestMm = 3.3, model = PAPER_MODEL) =>
  parameterSpace(model, completePriors(model, choices), lowestMm);

describe('priors', () => {
  test('working coordinates lead to parameters and back', () => {
    const { prior, free, parametersAt } = spaceOf({});
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const [theta] = prior.sample(1, seedKey(seed));
        expect(free.map((name) => workingCoordinates(PAPER_MODEL, parametersAt(theta))[name])).toEqual(
          Array.from(theta, (x) => expect.closeTo(x, 9)),
        );
      }),
      { seed: 1 },
    );
  });

  test('Beta shapes have the density (α + β)^−5/2', () => {
    // Over 1 < α + β < 400 the sum then has the density s^−3/2, and lies below 4 with probability (1 − ½)/(1 − 1/20).
    const share = mean(
      priorDraws(10_000, seedKey(1)).map(({ alpha_v, beta_v }) => Number(alpha_v + beta_v < 4)),
    );
    expect(Math.abs(share - 0.5 / 0.95)).toBeLessThan(4 * Math.sqrt(0.25 / 10_000));
  });

  test('of two alike populations, the first is the slower of two independent draws', () => {
    const { prior, valuesAt } = spaceOf({}, 3.3, BUILT_IN_MODELS[2]);
    const draws = prior.sample(4000, seedKey(1)).map(valuesAt);
    expect(draws.every((draw) => draw.mean_speed <= draw.mean_speed_2)).toBe(true);
    // The lesser and the greater of two uniform numbers have means of ⅓ and ⅔, and a variance of 1/18.
    for (const [name, share] of [
      ['mean_speed', 1 / 3],
      ['mean_speed_2', 2 / 3],
    ])
      expect(Math.abs(mean(draws.map((draw) => (draw[name] - 2) / 196)) - share)).toBeLessThan(
        4 / Math.sqrt(18 * 4000),
      );
  });

  test('populations that their priors tell apart keep those priors', () => {
    const { prior, valuesAt } = spaceOf({ width_2: 0.1 }, 3.3, BUILT_IN_MODELS[2]);
    expect(
      prior
        .sample(50, seedKey(1))
        .map(valuesAt)
        .some((draw) => draw.mean_speed > draw.mean_speed_2),
    ).toBe(true);
  });

  test("the search starts with a model's added parts nearly off, within their priors", () => {
    const choices = { torsion: { min: 5, max: 35 }, fading: { mean: 0.5, sd: 0.1 } };
    const { earlyPrior, valuesAt } = spaceOf(choices, 3.3, BUILT_IN_MODELS[1]);
    const draws = earlyPrior.sample(4000, seedKey(1)).map(valuesAt);
    const expectMean = (name, expected, sd) =>
      expect(Math.abs(mean(draws.map((draw) => draw[name])) - expected)).toBeLessThan(
        (4 * sd) / Math.sqrt(4000),
      );
    // Half of a bell of 5 km/s, from where the part is off or from the limit that is nearest to it.
    const [halfMean, halfSd] = [5 * Math.sqrt(2 / Math.PI), 5 * Math.sqrt(1 - 2 / Math.PI)];
    expectMean('sway', halfMean, halfSd);
    expectMean('torsion', 5 + halfMean, halfSd);
    expectMean('fading', 0.5, 0.1);
    expectMean('mean_speed', 100, 196 / Math.sqrt(12));
  });

  test.each([0, 2])('a model that adds no part is searched from its whole prior (%#)', (index) => {
    expect(spaceOf({}, 3.3, BUILT_IN_MODELS[index]).earlyPrior).toBeUndefined();
  });

  test.each([
    ['density', 0.5, 0.1],
    ['concentration_v', 30, 5],
  ])('a measurement of %s is normal in its own unit', (name, value, error) => {
    const others = Object.keys(completePriors(PAPER_MODEL)).filter((other) => other !== name);
    const usual = spaceOf({}).valuesAt(spaceOf({}).prior.sample(1, seedKey(1))[0]);
    const fixed = Object.fromEntries(others.map((other) => [other, usual[other]]));
    const { prior, valuesAt } = spaceOf({ ...fixed, [name]: { value, error } });
    const draws = prior.sample(4000, seedKey(1)).map((theta) => valuesAt(theta)[name]);
    expect(Math.abs(mean(draws) - value)).toBeLessThan((4 * error) / Math.sqrt(4000));
    const [low, high] = prior.bounds[0];
    const nodes = range(20_000).map((i) => Float64Array.of(low + ((high - low) * (i + 0.5)) / 20_000));
    const densities = prior.logDensity(nodes).map(Math.exp);
    expect(mean(densities) * (high - low)).toBeCloseTo(1, 4);
    const values = nodes.map((theta) => valuesAt(theta)[name]);
    expect(mean(values, densities)).toBeCloseTo(value, 3);
  });

  test('priors on derived quantities multiply the prior, which stays normalised', () => {
    const choices = { mean_length: { value: 5.5, error: 0.4 }, diameter: { min: 0.5, max: 1 } };
    const { prior, parametersAt } = spaceOf(choices);
    const thetas = prior.sample(1000, seedKey(2));
    const derived = thetas.map((theta) => derivedQuantities(PAPER_MODEL, parametersAt(theta)));
    expect(derived.every(({ diameter }) => diameter >= 0.5 && diameter <= 1)).toBe(true);
    // The usual prior is ∝ 1 / length, which lowers the mean by sd² / mean.
    const lengths = derived.map(({ mean_length }) => mean_length);
    expect(Math.abs(mean(lengths) - (5.5 - 0.4 ** 2 / 5.5))).toBeLessThan((4 * 0.4) / Math.sqrt(1000));
    const share = ((0.4 * Math.sqrt(2 * Math.PI)) / 5.5 / Math.log(20)) * (Math.log(2) / Math.log(30));
    const rise = prior.logDensity(thetas)[0] - spaceOf({}).prior.logDensity(thetas)[0];
    expect(Math.abs(rise + ((lengths[0] - 5.5) / 0.4) ** 2 / 2 + Math.log(share))).toBeLessThan(
      4 * Math.sqrt(2 / 1000),
    );
  });

  test("a part's cut is honoured, and the prior stays normalised", () => {
    const [part] = wholePartsOf(PAPER_MODEL);
    const [usual, { admits }] = [spaceOf({}), part];
    part.admits = ([{ density }]) => density < 0.5;
    try {
      expect(priorDraws(200, seedKey(1)).every(({ density }) => density < 0.5)).toBe(true);
      const thetas = usual.prior.sample(50, seedKey(1));
      const rises = subtract(spaceOf({}).prior.logDensity(thetas), usual.prior.logDensity(thetas));
      thetas.forEach((theta, i) => {
        if (usual.parametersAt(theta).density >= 0.5) expect(rises[i]).toBe(-Infinity);
        else expect(Math.abs(rises[i] - Math.LN2)).toBeLessThan(4 * Math.sqrt(0.5 / 1000));
      });
    } finally {
      part.admits = admits;
    }
  });

  test.each([
    [{ mean_length: 5 }, /cannot fix it/],
    [{ mean_length: { value: 5500, error: 400 } }, /almost no population with mean_length near 5500/],
    [{ sigma_l: 2, mean_length: { min: 5, max: 6 } }, /almost no population with mean_length from 5 to 6/],
  ])('%j cannot be met', (choices, message) => {
    expect(() => spaceOf(choices)).toThrow(message);
  });

  test('can be fixed, narrowed and widened, and no ray meets the bases', () => {
    const space = spaceOf(
      { width: 0.04, mean_speed: { min: 40, max: 60 }, density: { min: 5, max: 20 } },
      2.1,
    );
    expect(space.free).not.toContain('width');
    for (const draw of space.prior.sample(200, seedKey(1)).map(space.parametersAt)) {
      expect(draw.width).toBe(0.04);
      expect(Math.abs(derivedQuantities(PAPER_MODEL, draw).mean_speed - 50)).toBeLessThanOrEqual(10);
      expect(draw.density).toBeGreaterThanOrEqual(5);
      expect(2.1 + draw.limb_offset).toBeGreaterThanOrEqual(2 - 1e-9);
    }
  });

  test.each([{ width: { min: 0, max: 1 } }, { density: -1 }, { limb_offset: -2 }])(
    '%j is refused',
    (choices) => {
      expect(() => spaceOf(choices)).toThrow(/outside the model's range/);
    },
  );
});

test("the paper's method has nine parameters and fifty summaries, and the default two more parameters", async () => {
  const observation = await observe({ profiles: 30 });
  const paper = build(observation, { method: 'paper' });
  expect(paper.space.free).toHaveLength(9);
  expect(await summariseObservation(observation, paper.summaries)).toHaveLength(50);
  expect(build(observation).space.free.slice(9)).toEqual(['intensity_scale', 'limb_offset']);
});

test('heights are compared with each other only if they share their exposures', async () => {
  const observation = await observe({ profiles: 10 });
  const untimed = {
    ...observation,
    series: observation.series.map((height) => ({ ...height, timesS: undefined })),
  };
  expect([observation, untimed].map((spectra) => build(spectra).summaries.steps.length)).toEqual([4, 0]);
});

test('fifty heights give no more summaries than twelve', async () => {
  const count = async (heights) => {
    const observation = await observe({
      heightsMm: range(heights).map((h) => 4 + h / 10),
      counts: range(heights).map(() => 10),
    });
    return (await summariseObservation(observation, build(observation).summaries)).length;
  };
  expect(await count(50)).toBe(await count(12));
});

test('spectra without noise are given a little', async () => {
  const { experiment, notes } = build({
    ...(await observe({ profiles: 30, noise: NO_NOISE })),
    noise: undefined,
  });
  expect(experiment.noise.floor).toBeGreaterThan(500);
  expect(notes).toEqual([expect.stringContaining('almost free of noise')]);
});

test('too few profiles, and a ray below the bases, are refused', async () => {
  const observation = await observe({ profiles: 8 });
  const changed = (changes) => ({ ...observation, series: [{ ...observation.series[0], ...changes }] });
  expect(() => build(changed({ profiles: observation.series[0].profiles.slice(1) }))).toThrow(
    /only 7 profiles/,
  );
  expect(() => build(changed({ heightMm: 1.5 }))).toThrow(/1.5 Mm is outside the model/);
});
