import { useBackend } from '@spicule/devices';
import {
  completeParameters,
  completePriors,
  EXAMPLE,
  PAPER_MODEL,
  withPartsFor,
  workingCoordinates,
} from '@spicule/model';
import { column, mean, range, seedKey, standardDeviation } from '@spicule/numerics';
import { posteriorTable } from '../results';
import { runTask } from '../simulation/task';
import { IRIS_NOISE } from '../problem/synthetic';
import { buildProblem } from '../problem/problem';
import { parameterSpace } from '../problem/space';
import { experimentOf, observe, source } from '../testing/observations';
import { describeProfiles, profileFeatures } from './features';
import { predictiveCheck } from './predictive';
import { withOwnPriorWarnings } from './prior-warnings';
import { warningsOf } from './warnings';

const offsetsA = range(79).map((p) => (p - 39) * 0.0256);
const line = (centreA, sdA) => (offsetA) => 1e5 * Math.exp(-0.5 * ((offsetA - centreA) / sdA) ** 2);

test('the features of one Gaussian line, and of an M', () => {
  const quiet = { gain: 0, floor: 1 };
  expect(profileFeatures(offsetsA.map(line(0.1, 0.15)), offsetsA, quiet)).toEqual({
    intensity: expect.closeTo(1e5 * 0.15 * Math.sqrt(2 * Math.PI), 0),
    // Smoothing adds the variance of one pixel.
    width: expect.closeTo(Math.hypot(0.15, 0.0256), 3),
    centroid: expect.closeTo(0.1, 4),
    peaks: 1,
    reversal: 0,
  });
  const m = offsetsA.map((offsetA) => line(-0.3, 0.15)(offsetA) + line(0.3, 0.15)(offsetA));
  expect(profileFeatures(m, offsetsA, IRIS_NOISE)).toMatchObject({
    peaks: 2,
    reversal: expect.closeTo(1 - 2 * Math.exp(-0.045 / (0.15 ** 2 + 0.0256 ** 2)), 2),
  });
});

describe('the predictive check and the warnings', () => {
  const experiment = experimentOf({}, 60);
  const describeMany = (changes, seeds) =>
    runTask(
      { experiment },
      {
        output: 'features',
        parameters: seeds.map(() => ({ ...EXAMPLE.parameters, ...changes })),
        keys: seeds.map(seedKey),
      },
    );
  let check, problem, replicates;
  beforeAll(async () => {
    await useBackend('wasm');
    replicates = await describeMany({}, range(100));
    check = async (changes, seed = 1000) =>
      predictiveCheck((await describeMany(changes, [seed]))[0], replicates, experiment);
    problem = buildProblem(
      await observe({ profiles: 60 }),
      { method: 'guided', model: EXAMPLE.model, priors: {}, seed: 1 },
      source,
    );
  });

  test('observations like the replicates rarely fail', async () => {
    const checks = await Promise.all(range(40).map((k) => check({}, 1000 + k)));
    // Below 1% each, three or more of 40 have a chance under 1%.
    expect(checks.filter(({ tests }) => tests.some(({ failed }) => failed)).length).toBeLessThan(3);
  });

  test('slow and fast forests in turn fail by their widths', async () => {
    const kinds = await Promise.all(
      [11, 24].map((beta_v, seed) => observe({ profiles: 30, parameters: { beta_v }, seed })),
    );
    const mixed = kinds[0].series.map(({ profiles }, h) => [...profiles, ...kinds[1].series[h].profiles]);
    const observed = describeProfiles(mixed, experiment.detector.wavelengthsA, IRIS_NOISE);
    const { tests } = predictiveCheck(observed, replicates, experiment);
    expect(tests.find(({ feature }) => feature === 'width').failed).toBe(true);
  });

  test("one wild replicate at the top does not excuse the lowest height's intensity", () => {
    const intensities = column(replicates, 0);
    const observed = replicates[0].with(0, mean(intensities) + 9 * standardDeviation(intensities));
    const wild = replicates.with(1, replicates[1].with((4 * observed.length) / 5, 1e12));
    const { tests, threshold } = predictiveCheck(observed, wild, experiment);
    expect(threshold).toBeGreaterThan(9);
    expect(tests.filter(({ failed }) => failed)).toMatchObject([{ heightMm: 3.3, feature: 'intensity' }]);
  });

  /** The prior, drawn in to a twentieth of its size around `centre`. */
  function codesFor({ centre = {}, count = 1000, shrink = 0.05, ...rest }, checked, posed = problem) {
    const middle = {
      density: 0,
      mean_mu: 0.5,
      concentration_mu: 0.5,
      mean_speed: 100,
      concentration_v: 0.5,
      width: 0.5,
      opacity: -2,
      sigma_l: 1,
      sigma_r: -1,
      ...centre,
    };
    const { prior, free } = posed.space;
    const thetas = prior
      .sample(count, seedKey(1))
      .map((theta) => theta.map((x, j) => (1 - shrink) * (middle[free[j]] ?? 0) + shrink * x));
    return warningsOf(
      posed,
      { thetas, weights: new Float64Array(count).fill(1 / count), ess: count, ...rest },
      checked,
    );
  }

  test('a shifted line is a mismatch that names the centroid and its heights', async () => {
    const warnings = codesFor({}, await check({ wavelength_shift: 0.14 }));
    expect(warnings).toEqual([
      { code: 'model-mismatch', message: expect.stringMatching(/centroid at 3.30, 4.73.*wavelength_shift/) },
    ]);
  });

  test.each([
    [[], {}],
    [['model-mismatch'], { fit: { isMisfit: true, widening: 2 } }],
    [['stalled'], { stalled: 'Raise the budget.' }],
    [['low-ess'], { ess: 199 }],
    [['prior-edge'], { centre: { width: 0.005 }, shrink: 1e-3 }],
    [['optically-thick'], { centre: { opacity: 1 } }],
    [['optically-thick', 'unconstrained'], { shrink: 1 }],
  ])('%j', async (codes, sampling) => {
    expect(codesFor(sampling, await check({})).map(({ code }) => code)).toEqual(codes);
  });

  test('an edge of the prior is named as the values run, and not as their working coordinates do', async () => {
    const [{ message }] = codesFor(
      { centre: { width: 0.005, concentration_v: 0.05 }, shrink: 1e-3 },
      await check({}),
    );
    expect(message).toContain('concentration_v (upper), width (lower)');
  });

  test('a mixture has the warnings of its own rows, and none for a concentration that trades against added parts', () => {
    const model = withPartsFor(PAPER_MODEL, ['sway']);
    const priors = completePriors(model);
    const space = parameterSpace(model, priors, 3.3);
    const near = {
      ...workingCoordinates(model, completeParameters(model, {})),
      width: 0.005,
      concentration_v: 0.05,
    };
    const particles = space.prior
      .sample(400, seedKey(1))
      .map((theta) => space.parametersAt(theta.map((x, j) => 0.999 * near[space.free[j]] + 0.001 * x)));
    const { summary } = withOwnPriorWarnings(
      { ...problem, priors, space, experiment: { ...problem.experiment, model } },
      {
        posterior: posteriorTable(model, particles, new Float64Array(400).fill(1 / 400)),
        summary: { warnings: [{ code: 'unconstrained' }, { code: 'low-ess' }] },
      },
    );
    expect(summary.warnings).toEqual([
      { code: 'low-ess' },
      { code: 'prior-edge', message: expect.stringContaining('the prior of width (lower).') },
    ]);
  });

  test('a posterior far out in a measurement, or against a cut, is at the edge of the prior', async () => {
    const priors = completePriors(PAPER_MODEL, {
      density: { value: 0.5, error: 0.1 },
      mean_length: { value: 6, error: 0.4 },
      diameter: { min: 0.5, max: 1 },
    });
    const space = parameterSpace(PAPER_MODEL, priors, 3.3);
    const [centre, ...draws] = space.prior.sample(401, seedKey(1));
    const edges = { density: 1, sigma_l: 2, sigma_r: 1 / (2.3548 * Math.sqrt(Math.PI / 2)) };
    for (const [name, value] of Object.entries(edges)) centre[space.free.indexOf(name)] = Math.log(value);
    const thetas = draws.map((_, i) => centre.map((value) => value - 1e-2 * (i / 400) ** 2));
    const warnings = codesFor({ thetas, count: 400 }, await check({}), { ...problem, priors, space });
    expect(warnings.find(({ code }) => code === 'prior-edge').message).toContain(
      'density (upper), mean_length (lower), diameter (upper).',
    );
  });

  test('modes are named by their shares and by the values that differ', async () => {
    const thetas = problem.space.prior.sample(400, seedKey(1)).map((theta, i) => {
      const [opacity, length] = i < 300 ? [0.1, 3] : [0.8, 0.6];
      return theta.with(6, Math.log(opacity) + 1e-5 * theta[6]).with(7, Math.log(length) + 1e-5 * theta[7]);
    });
    const modes = [range(300), range(100).map((i) => 300 + i)];
    expect(codesFor({ thetas, count: 400, modes }, await check({}))[0]).toEqual({
      code: 'rival-solution',
      message: expect.stringContaining(
        '2 separate solutions: 75% near opacity = 0.1, sigma_l = 3; 25% near opacity = 0.8, sigma_l = 0.6.',
      ),
    });
  });

  test('repeated forests are a note where the method allows for them, and a warning where it does not', async () => {
    const observation = await observe({ profiles: 60, exposuresPerForest: 6 });
    const [guided, paper] = ['guided', 'paper'].map((method) =>
      buildProblem(observation, { method, model: EXAMPLE.model, priors: {}, seed: 1 }, source),
    );
    const counted = expect.stringContaining(
      `about ${Math.round(60 / guided.exposuresPerForest)} independent`,
    );
    expect(guided.notes).toContainEqual(counted);
    expect(paper.notes).not.toContainEqual(counted);
    expect(codesFor({}, await check({}), guided)).toEqual([]);
    expect(codesFor({}, await check({}), { ...guided, summaries: paper.summaries })).toEqual([
      { code: 'correlated-profiles', message: counted },
    ]);
  });
});
