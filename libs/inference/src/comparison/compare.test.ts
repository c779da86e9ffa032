import {
  BUILT_IN_MODELS,
  completeParameters,
  completePriors,
  derivedQuantities,
  paperEquivalent,
  POLAR_EXAMPLE,
  truthOf,
  NLTE_MODEL,
  withLighting,
} from '@spicule/model';
import { Random, range, roundTo, seedKey, sum } from '@spicule/numerics';
import { estimates, posteriorTable } from '../results';
import { compareRuns, priorsByModel } from './compare';
import { savageDickey } from './parts';
import { effectiveParameters } from './ranking';

const [PAPER, EXTENDED, TWO] = BUILT_IN_MODELS.map((model) => withLighting(model, 'disc'));
const COUNT = 500;
const evenly = (count) => Array(count).fill(1 / count);
const normals = (count, mean, sd, seed = 1) => {
  const random = new Random(seedKey(seed));
  return range(count).map(() => mean + sd * random.normal());
};

/** A finished run in which only the named parameters were free. */
function runOf(model, logEvidence, columns, warnings = []) {
  const usual = completePriors(model);
  const fixed = Object.fromEntries(
    Object.entries(usual).map(([name, prior]) => [name, prior.mean ?? prior.min ?? prior]),
  );
  const priors = { ...fixed, ...Object.fromEntries(Object.keys(columns).map((name) => [name, usual[name]])) };
  const example = completeParameters(model);
  const particles = range(COUNT).map((i) => ({
    ...example,
    ...Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[i]])),
  }));
  const posterior = posteriorTable(model, particles, Float64Array.from(evenly(COUNT)));
  const summary = {
    parameters: estimates(posterior.parameters, posterior.weights),
    simulations: 10,
    seconds: 1,
    ess: COUNT / 5,
    warnings,
    log_evidence: logEvidence,
    log_evidence_sd: 0.5,
  };
  return {
    model,
    result: { posterior, summary, diagnostics: { priors, check: { tests: [{ heightMm: 4 }] } } },
  };
}

const sways = normals(COUNT, 12, 1, 3);
const paperRun = (logEvidence, warnings?) =>
  runOf(PAPER, logEvidence, { density: normals(COUNT, 1, 0.01) }, warnings);
const swayRun = (logEvidence, warnings?) =>
  runOf(
    EXTENDED,
    logEvidence,
    {
      sway: sways,
      density: normals(COUNT, 0, 0.01, 2).map((noise, i) => 2 + 0.01 * (sways[i] - 12) + noise),
    },
    warnings,
  );

test('models are ranked and mixed by their evidence', () => {
  const { comparison, posterior, summary } = compareRuns([paperRun(-1000), swayRun(-1000 + Math.log(3))]);
  expect(comparison.models).toMatchObject([
    { name: 'extended', probability: expect.closeTo(0.75, 9), fits: true },
    { name: 'paper', probability: expect.closeTo(0.25, 9) },
  ]);
  expect(sum(posterior.weights)).toBeCloseTo(1, 9);
  expect(summary.parameters.density.mean).toBeCloseTo(1.75, 2);
  // One more well-measured parameter costs a factor of 2 for priors twice as wide.
  expect(comparison.models[0].probability_wide_priors).toBeCloseTo(1.5 / 2.5, 2);
  expect(comparison.models[0].probability_narrow_priors).toBeCloseTo(6 / 7, 2);
});

test('where the best model does not fit, all have equal weight, and the mismatch is passed on', () => {
  const mismatch = [{ code: 'model-mismatch', message: 'No.' }];
  const { comparison, summary } = compareRuns([paperRun(-900, mismatch), swayRun(-800, mismatch)]);
  expect(comparison.models.map(({ weight }) => weight)).toEqual([0.5, 0.5]);
  expect(summary.warnings).toEqual([{ code: 'model-mismatch', message: 'With the model "extended": No.' }]);
});

test('a model that contains the best one, and fits, keeps its prior share however improbable it is', () => {
  const two = runOf(TWO, -900, { density: normals(COUNT, 1, 0.01), density_2: normals(COUNT, 1, 0.01) });
  const weights = (richer) =>
    compareRuns([paperRun(-800), richer, two]).comparison.models.map(({ weight }) => roundTo(3 * weight, 9));
  expect(weights(swayRun(-850))).toEqual([2, 1, 0]);
  expect(weights(swayRun(-850, [{ code: 'model-mismatch', message: '' }]))).toEqual([3, 0, 0]);
});

test('a model without a gas leaves its temperature to the one that has it', () => {
  const [density, gas_temperature] = [normals(COUNT, 0.2, 0.01), normals(COUNT, 11_000, 300, 2)];
  const thick = runOf(NLTE_MODEL, 0, { density, gas_temperature });
  thick.result.diagnostics.priors.width = 0.1;
  const { summary, comparison } = compareRuns([paperRun(1), thick]);
  expect(summary.parameters.gas_temperature.mean).toBeCloseTo(sum(gas_temperature) / COUNT, 6);
  expect(summary.quote).toMatchObject({ gas_temperature: { kind: 'value' } });
  expect(comparison.models.map(({ estimates }) => 'gas_temperature' in estimates)).toEqual([false, true]);
});

test("a discarded model's warnings stay its own", () => {
  expect(
    compareRuns([paperRun(-900, [{ code: 'model-mismatch', message: '' }]), swayRun(-800)]).summary.warnings,
  ).toEqual([]);
});

test('a part that is needed is named, with how far it moves the results', () => {
  const [part] = compareRuns([paperRun(0), swayRun(5)]).comparison.parts;
  expect(part).toMatchObject({ name: 'sway', model: 'extended', off: 0, verdict: 'demanded' });
  // Sway of 12 moves the density by 0.12, and its sd is 0.01 √2. The slope's relative error is 1/√COUNT.
  expect(Math.abs(part.shifts.density / (0.12 / (0.01 * Math.SQRT2)) - 1)).toBeLessThan(4 / Math.sqrt(COUNT));
});

test('a part is not demanded if a more probable model does without it', () => {
  const [part] = compareRuns([paperRun(20), swayRun(0)]).comparison.parts;
  expect(part).toMatchObject({ name: 'sway', verdict: 'limited', odds_off: 0 });
});

test('the odds against a part are the Savage–Dickey ratio', () => {
  const prior = range(30_000).map((k) => (k + 0.5) / 1000);
  const verdictOn = (values) => savageDickey(0, prior, values, evenly(values.length));
  const limited = verdictOn(normals(20_000, 0, 3).map(Math.abs));
  expect(limited.verdict).toBe('limited');
  // A half-normal density at zero over 1/30. The window holds a fifth of the draws, and lowers it by 1%.
  expect(Math.abs(limited.odds_off / ((30 * Math.sqrt(2 / Math.PI)) / 3) - 0.99)).toBeLessThan(
    4 / Math.sqrt(4000),
  );
  expect(verdictOn(prior)).toEqual({ verdict: 'unseen', odds_off: expect.closeTo(1, 6) });
});

test('a ridge counts as one effective parameter', () => {
  const [xs, ys] = [1, 2].map((seed) => normals(5000, 0, 1, seed));
  const ridge = xs.map((x) => [x / Math.SQRT2, x / Math.SQRT2]);
  expect(
    effectiveParameters(
      xs.map((x, i) => [x, ys[i]]),
      ridge,
      evenly(5000),
    ),
  ).toBeCloseTo(1, 1);
});

test("under the paper's model the shared quantities are its own parameters, and under others they keep their meaning", () => {
  for (const [name, value] of Object.entries(paperEquivalent(POLAR_EXAMPLE.model, POLAR_EXAMPLE.parameters)))
    expect(value).toBeCloseTo(POLAR_EXAMPLE.parameters[name], 8);
  const { model, parameters } = truthOf({ shape_l: 1.3, density_2: 0.4, alpha_v_2: 20, sigma_r_2: 0.1 }, TWO);
  const [direct, equivalent] = [
    derivedQuantities(model, parameters),
    derivedQuantities(PAPER, paperEquivalent(model, parameters)),
  ];
  for (const name of ['total_spicules', 'mean_length', 'mean_speed', 'diameter'])
    expect(equivalent[name] / direct[name]).toBeCloseTo(1, 8);
});

test('a prior goes to every population that has its parameter, and adds no part', () => {
  expect(priorsByModel([PAPER, EXTENDED, TWO], { width: 0.05, sway: 3, opacity: 1, opacity_2: 2 })).toEqual([
    { width: 0.05, opacity: 1 },
    { width: 0.05, sway: 3, opacity: 1 },
    { width: 0.05, width_2: 0.05, opacity: 1, opacity_2: 2 },
  ]);
  expect(() => priorsByModel([PAPER, TWO], { sway: 3 })).toThrow(/no prior "sway"/);
  expect(() => priorsByModel([PAPER, { ...TWO, name: 'Paper' }], {})).toThrow(/Two models are named/);
  expect(() => priorsByModel([PAPER], {})).toThrow(/two models or more/);
});

test('the combined posterior is worth the independent draws of its runs, and not their particles', () => {
  const { comparison, summary } = compareRuns([paperRun(0), swayRun(0)]);
  expect(comparison.models.map(({ weight }) => weight)).toEqual([0.25, 0.75]);
  // 100 draws of the weight 1/400, and 100 of 3/400.
  expect(summary.ess).toBeCloseTo(160);
});
