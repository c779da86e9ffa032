import { input } from '@spicule/formula';
import { logGamma, range } from '@spicule/numerics';
import fc from 'fast-check';
import { familiesOf, lawNamed, lawsOf } from '../catalogue';
import {
  checkPartNames,
  completePriors,
  extensionsOf,
  hitOf,
  PAPER_MODEL,
  PAPER_POPULATION,
  populationsOf,
  recordParts,
  spoiledBy,
  storedModel,
  truthOf,
} from '../index';
import version1 from './fixtures/model-v1.json';
import { partOf } from './recorded-part';

/** As a run folder or a worker has it. */
async function modelOf(declare, population = {}) {
  const model = {
    ...PAPER_MODEL,
    populations: [{ ...PAPER_POPULATION, ...population }],
    parts: await recordParts(declare),
  };
  checkPartNames(model.parts);
  return storedModel.parse(JSON.parse(JSON.stringify(model)));
}
const twinOf = async (part) => partOf((await recordParts(() => [part]))[0]);

const gain = { limits: [0, 2], example: 0 };
const lawWith = (act, others = {}) => ({ name: 'mine', parameters: { gain }, act, ...others });
const familyWith = (quantile, others = {}) => ({
  name: 'mine',
  property: 'length',
  parameters: { size: { limits: [1, 10], example: 2 } },
  distribution: ({ size }) => ({ quantile: (share) => quantile(size, share) }),
  ...others,
});

function hitUnder(laws) {
  let streams = 0;
  const random = () => input.random(streams++);
  const names = 'mu sine lengthMm radiusMm xMm yMm speedKms opacityPerMm widthA'.split(' ');
  return hitOf(Object.fromEntries(names.map((name) => [name, random()])), {
    rayMm: input.ray(),
    ageS: input.age(),
    blur: { acrossMm: input.value('across'), alongMm: input.value('along') },
    draws: { uniform: random, normal: () => random().minus(0.5) },
    laws: laws.map((law) => ({
      law,
      values: Object.fromEntries(Object.keys(law.parameters).map((name) => [name, input.value(name)])),
    })),
  });
}

test('the built-in laws, once recorded, give the very same formulas, alone and together', async () => {
  const laws = lawsOf(PAPER_MODEL).filter(({ phase }) => !phase);
  const twins = await Promise.all(laws.map(twinOf));
  const idsUnder = (active) => Object.values(hitUnder(active)).map(({ id }) => id);
  laws.forEach((law, i) => expect(idsUnder([twins[i]])).toEqual(idsUnder([law])));
  expect(idsUnder(twins)).toEqual(idsUnder(laws));
  const oscillation = lawNamed(PAPER_MODEL, 'oscillation');
  expect(idsUnder([oscillation, ...twins])).toEqual(idsUnder([oscillation, ...laws]));
  expect(twins.map(({ actsAtExample }) => actsAtExample)).not.toContain(true);
});

test('a law that reads the age makes its model evolve', async () => {
  const act = ({ flowKms }, { ageS }, { gain }) => ({ flowKms: flowKms.plus(gain.times(ageS)) });
  const model = await modelOf(() => [lawWith(act)]);
  expect(truthOf({}, model).parameters).not.toHaveProperty('lifetime');
  expect(truthOf({ gain: 1 }, model).parameters.lifetime).toBe(150);
});

test.each([
  ['at its example', lawWith(({ flowKms }, _, { gain }) => ({ flowKms: flowKms.times(gain) }))],
  ['without parameters', lawWith(({ flowKms }) => ({ flowKms: flowKms.times(2) }), { parameters: {} })],
])('a law that acts %s is never taken for off', async (_, law) => {
  const { model, parameters } = truthOf({}, await modelOf(() => [law], { laws: ['mine'] }));
  expect(populationsOf(model, parameters)[0].laws).toHaveLength(1);
  expect(extensionsOf(model)).toEqual({});
});

test('a tabulated Weibull family has the quantiles and the moments of the formula, all over its limits', async () => {
  const twin = await twinOf(familiesOf(PAPER_MODEL, 'length').find(({ name }) => name === 'weibull'));
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(0.01, 20), between(1, 10), between(1e-6, 1 - 1e-7), (sigma_l, shape_l, share) => {
      const { quantile, moment } = twin.distribution({ sigma_l, shape_l });
      const scale = Math.SQRT2 * sigma_l;
      const errors = [
        quantile(share) / (scale * (-Math.log1p(-share)) ** (1 / shape_l)),
        ...[1, 2].map((order) => moment(order) / (scale ** order * Math.exp(logGamma(1 + order / shape_l)))),
      ].map((ratio) => Math.abs(ratio - 1));
      // The table is held to 0.1% rms, which hardly weighs the shortest thousandth of the spicules.
      expect(errors[0]).toBeLessThan(share < 1e-3 ? 1e-2 : 2e-3);
      expect(Math.max(errors[1], errors[2] / 2)).toBeLessThan(1e-3);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a family may be constant, start at zero, or jump between measured values', async () => {
  const quantilesOf = async (family) =>
    [0.2, 0.5, 0.9].map((await twinOf(family)).distribution({ size: 3.3 }).quantile);
  const near = (values) => values.map((value) => expect.closeTo(value, 2));
  expect(new Set(await quantilesOf(familyWith((size) => size))).size).toBe(1);
  const speeds = familyWith((size, share) => size * Math.max(0, share - 0.3), { property: 'speed' });
  expect(await quantilesOf(speeds)).toEqual(near([0, 0.66, 1.98]));
  expect(await quantilesOf(familyWith((size, share) => size * Math.ceil(3 * share)))).toEqual(
    near([3.3, 6.6, 9.9]),
  );
});

test("a family's parameters take priors, switch it on, and are spoiled like those of the paper's", async () => {
  const { model } = truthOf({ size: 3 }, await modelOf(() => [familyWith((size, share) => size * share)]));
  expect(model.populations[0].length).toBe('mine');
  expect(completePriors(model, { size: { min: 2, max: 4 } })).not.toHaveProperty('sigma_l');
  expect(spoiledBy([{ code: 'optically-thick' }], model)).toContain('size');
  expect(() => truthOf({ shape_l: 3 }, model)).toThrow('It needs "length": "weibull"');
});

const faster = ({ flowKms }, _, { gain }) => ({ flowKms: flowKms.plus(gain) });

test.each([
  [() => lawWith(({ flow }) => ({ flow })), /no "flow" in the plasma/],
  [() => lawWith((_, { riseMM }) => ({ flowKms: riseMM })), /no "riseMM" in the place/],
  [() => lawWith((_, __, { gian }) => ({ flowKms: gian })), /no "gian" among the law's parameters/],
  [
    () => lawWith((_, __, { gain }) => ({ opacity: gain })),
    /returns "opacity", which the plasma does not have/,
  ],
  [() => lawWith(() => undefined), /returns nothing/],
  [() => lawWith(({ flowKms }) => ({ flowKms })), /does not depend on gain/],
  [() => lawWith(({ flowKms }, _, { gain }) => ({ flowKms: flowKms.times(Math.exp(gain)) })), /no value yet/],
  [() => lawWith((_, __, { gain }) => ({ flowKms: gain.times(Math.random()) })), /another formula each time/],
  [() => lawWith((_, __, { gain }) => ({ flowKms: gain.times() })), /given undefined/],
  [
    () => lawWith((_, { riseMm }, { gain }) => ({ flowKms: gain.over(riseMm) })),
    /flowKms = (NaN|Infinity) where .*riseMm = 0/,
  ],
  [({ real }) => lawWith((_, __, { gain }) => ({ opacityPerMm: real(1).minus(gain) })), /opacityPerMm = -/],
  [
    () => lawWith(({ flowKms }, _, { gain }) => ({ flowKms: flowKms.minus(gain) }), { mayDescend: false }),
    /downwards/,
  ],
  [
    () =>
      lawWith((_, { normal }, { gain }) => ({
        flowKms: range(17).reduce((sum) => sum.plus(normal()), gain),
      })),
    /16 random/,
  ],
  [() => lawWith(faster, { parameters: { gain: { ...gain, example: 3 } } }), /gain\.example: it is outside/],
  [() => lawWith(faster, { parameters: { gain: { ...gain, transform: 'log' } } }), /limits above 0/],
  [() => lawWith(faster, { parameters: { gain: { ...gain, priors: 1 } } }), /no key "priors"/],
  [() => lawWith(faster, { parameters: { 'a,b': gain } }), /letters, digits/],
  [() => familyWith((size, share) => size * (1 - share)), /falls as the share rises/],
  [() => familyWith((size, share) => Math.log(share - size)), /not a plain, finite number/],
  [() => familyWith((size, share) => size * share, { property: 'inclination' }), /cosine/],
  [() => familyWith((size, share) => (share < size / 11 ? 1 : 5)), /too sharply/],
  [
    () => familyWith(null, { distribution: () => ({ quantile: () => 2, moment: () => 2 }) }),
    /moment\(2\) is 2.00, but .* 4.00/,
  ],
  ...['density', 'tau0', 'mean_speed', 'weight', 'constructor', 'size_2'].map((name) => [
    () => lawWith((_, __, values) => ({ flowKms: values[name] }), { parameters: { [name]: gain } }),
    /is taken|second population/,
  ]),
])('a mistake is refused, with its part and its cause (%#)', async (declare, cause) => {
  await expect(modelOf((tools) => [declare(tools)])).rejects.toMatchObject({
    part: expect.stringContaining('"mine"'),
    message: expect.stringMatching(cause),
  });
});

test.each([
  [undefined, /not a function/],
  [() => lawWith(faster), /no list of parts/],
  [({ tanh }) => [tanh], /no "tanh" among the functions/],
  [() => [null], /expected object/],
])('a module of the wrong shape is refused (%#)', (declare, cause) =>
  expect(recordParts(declare)).rejects.toThrow(cause),
);

test('a stored part can hold nothing but arithmetic on what a law is given', async () => {
  const model = await modelOf(() => [lawWith(faster)]);
  const withStep = (step) => {
    const [law] = model.parts;
    const formulas = { ...law.formulas, steps: [...law.formulas.steps, step] };
    return storedModel.safeParse({ ...model, parts: [{ ...law, formulas }] }).success;
  };
  expect(withStep(['exp', 0])).toBe(true);
  for (const step of [['lookup', 0], ['exp', 3], ['add', 0], 'source_k', 1e39])
    expect(withStep(step)).toBe(false);
});

test('parts of format 1 still mean what they did: a twin of fading, and one radius for all', () => {
  const { model, parameters } = truthOf({ dimming: 0.2, r: 0.7 }, storedModel.parse(version1));
  const [{ radius, laws }] = populationsOf(model, parameters);
  expect([radius.quantile(0.1), radius.moment(2)]).toEqual([expect.closeTo(0.7, 5), expect.closeTo(0.49, 5)]);
  const [dimming, fading] = [laws[0].law, lawNamed(PAPER_MODEL, 'fading')];
  const renamed = {
    ...fading,
    parameters: dimming.parameters,
    act: (plasma, place, values) => fading.act(plasma, place, { fading: values.dimming }),
  };
  expect(hitUnder([dimming]).depth.id).toBe(hitUnder([renamed]).depth.id);
});
