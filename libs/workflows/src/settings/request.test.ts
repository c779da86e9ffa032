import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { completeSettings, parameterSpace } from '@spicule/inference';
import { completePriors, EXTENDED_MODEL, truthOf } from '@spicule/model';
import { seedKey } from '@spicule/numerics';
import { planComparison } from '../comparison/plan';
import { settle } from './request';

const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(text: string): string {
  writeFileSync(join(folder, 'a.json'), text);
  return join(folder, 'a.json');
}

test('a flag, a configuration and a script give the same settings', () => {
  const asText = { seed: '7', wingLimb: '0.5Mm', method: 'Paper', heights: '5', priors: { width: '0.04' } };
  const meant = { seed: 7, wingLimb: 0.5, method: 'paper', heights: '5', priors: { width: 0.04 } };
  for (const request of [asText, meant, { config: file(JSON.stringify(asText)) }])
    expect(settle('infer', request)).toMatchObject(meant);
});

describe('the model', () => {
  const chosen = (request) => {
    const { model, combinesModels } = completeSettings(settle('infer', request));
    return [model.name, model.lighting, combinesModels];
  };

  test("is the default's mixture unless one is named, or the paper's method is", () => {
    expect([{}, { lighting: 'disc' }, { model: 'extended' }, { method: 'paper' }].map(chosen)).toEqual([
      ['extended', 'nlte', true],
      ['extended', undefined, true],
      ['extended', 'nlte', undefined],
      ['paper', undefined, undefined],
    ]);
  });

  test('of a run that is resumed stays as it was stored, named or not', () => {
    const stored = join(__dirname, '../../../../test/e2e/fixtures/comparison-v1/paper/run.json');
    const record = JSON.parse(readFileSync(stored, 'utf8'));
    const out = join(folder, 'models', 'extended');
    mkdirSync(out, { recursive: true });
    const populations = [
      { ...EXTENDED_MODEL.populations[0], laws: ['fading', 'acceleration', 'sway', 'torsion'] },
    ];
    const model = { name: 'extended', populations, priors: {} };
    writeFileSync(join(out, 'run.json'), JSON.stringify({ ...record, model }));
    for (const named of [{}, { model: 'extended' }])
      expect(chosen({ inputs: ['a.fits'], out, resume: true, ...named })).toEqual([
        'extended',
        undefined,
        undefined,
      ]);
    expect(settle('infer', { inputs: ['a.fits'], out, resume: true, model: 'extended' }).model).toEqual(
      model,
    );
    const { models } = settle('compare', { out: join(folder, 'models'), resume: true });
    expect(models.map(({ lighting }) => lighting)).toEqual([undefined, undefined, 'nlte']);
  });
});

test('the Mg II index goes to the compared models that the observed disc lights', () => {
  const indices = (request) =>
    planComparison(settle('compare', { mgIndex: 0.16, ...request })).map(({ mgIndex }) => mgIndex);
  expect(indices({})).toEqual([undefined, 0.16, 0.16]);
  expect(indices({ illumination: 'observed' })).toEqual([0.16, 0.16, 0.16]);
});

test('a model file is read as a configuration is', () => {
  const text =
    "{ name: '2', populations: [{ length: 'Weibull', laws: ['Sway'] }], priors: { sway: { min: '0', max: '9' } } }";
  expect(settle('infer', { model: file(text) }).model).toMatchObject({
    name: '2',
    populations: [{ length: 'weibull', laws: ['sway'] }],
    priors: { sway: { min: 0, max: 9 } },
  });
});

test.each([
  [
    'infer',
    () => ({ config: file('{ priors: { width: 1 },\n "priors": {} }') }),
    '"priors" twice, on lines 1 and 2',
  ],
  ['infer', () => ({ model: file('{ priors: { width: 0.04, width: 0.05 } }') }), '"width" twice'],
  ['infer', () => ({ profiles: '1.5' }), '`profiles`: expected a whole number from 1'],
  ['infer', () => ({ config: file('{ limbAt: 5000 }') }), 'a.json, at limbAt: expected a number from -2000'],
  [
    'infer',
    () => ({ out: 'run', resume: true, overwrite: true }),
    '`resume` cannot be used with `overwrite`',
  ],
  ['compare', () => ({ config: file('{ model: "extended" }') }), '"model", which compare has no use for'],
  [
    'survey',
    () => ({ model: 'paper', models: ['paper', 'extended'] }),
    '`model` cannot be used with `models`',
  ],
  ['simulate', () => ({ priors: {} }), 'simulate has no option "priors"'],
])('%s refuses what it would not honour (%#)', (workflow, request, message) => {
  expect(() => settle(workflow, request())).toThrow(message);
});

describe('a beta distribution takes its shapes, or its mean and concentration', () => {
  test('as values', () => {
    // The example has α + β = 22, and speeds reach 200 km/s.
    const { alpha_v, beta_v } = truthOf({ mean_speed: 40 }).parameters;
    expect([alpha_v, beta_v]).toEqual([expect.closeTo(4.4, 12), expect.closeTo(17.6, 12)]);
    expect(() => truthOf({ mean_speed: 40, alpha_v: 3 })).toThrow(
      'either alpha_v and beta_v, or mean_speed and concentration_v',
    );
    expect(() => truthOf({ mean_speed: 400 })).toThrow("mean_speed = 400 is outside the model's range");
  });

  const draws = (priors) => {
    const { model } = completeSettings(settle('infer', { priors }));
    const space = parameterSpace(model, completePriors(model, priors), 4);
    return space.prior.sample(50, seedKey(1)).map(space.parametersAt);
  };

  test('as priors', () => {
    const drawn = draws({ alpha_mu: 4, beta_v: { min: 10, max: 20 } });
    for (const { alpha_mu, beta_v } of drawn) expect([alpha_mu, Math.floor(beta_v / 10)]).toEqual([4, 1]);
    expect(new Set(drawn.map(({ beta_mu }) => beta_mu)).size).toBe(50);
    expect(() => draws({ alpha_mu: 4, mean_mu: 0.3 })).toThrow('either alpha_mu and beta_mu, or mean_mu');
  });

  test('in every model and population of a comparison', () => {
    const plans = planComparison(settle('compare', { priors: { alpha_mu: 4 } }));
    expect(plans.map(({ priors }) => priors)).toEqual([
      { alpha_mu: 4 },
      { alpha_mu: 4 },
      { alpha_mu: 4, alpha_mu_2: 4 },
    ]);
  });
});
