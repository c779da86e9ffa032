import {
  abs,
  cos,
  erf,
  evaluate,
  exp,
  floor,
  ifLess,
  input,
  log,
  max,
  min,
  sin,
  sqrt,
} from '@spicule/formula';
import { normalCdf, range } from '@spicule/numerics';
import { encodeModule } from './encoding';
import { Context, Loop } from './loop';
import { freshKernels } from './module';
import { vectorArithmetic } from './vector-arithmetic';

const COUNT = 400;
const TABLE = Float32Array.from(range(80), (i) => i * i);

/** Runs a formula of one column as generated code. */
function run(formulaOf, xs, fused, vectors = 1) {
  const module = freshKernels();
  const context = new Context(4 * COUNT);
  const loop = new Loop(context);
  const x = input.ray();
  const known = new Map([[x, { code: loop.read(0) }]]);
  loop.write(0, evaluate([formulaOf(x)], vectorArithmetic(loop, fused), known)[0].code);
  const compiled = new WebAssembly.Module(encodeModule({ map: loop.routine(vectors) }));
  const { map } = new WebAssembly.Instance(compiled, { host: { memory: module.exports.memory } }).exports;
  const [from, to, table] = [
    module.put([...xs, 0, 0, 0]),
    module.put(new Float32Array(COUNT)),
    module.put(TABLE),
  ];
  const words = module.put(context.words.map((word) => word.constant));
  context.words.forEach((word, i) => word.table && (module.integers(words, i + 1)[i] = table));
  map(words, from, to, 4 * xs.length, 0);
  return module.floats(to, COUNT);
}

const CASES = [
  ['exp', [-40, 40], exp, Math.exp],
  ['log', [1e-3, 30], log, Math.log],
  ['sin', [-30, 30], sin, Math.sin],
  ['cos', [-7, 7], cos, Math.cos],
  ['erf', [-6, 6], erf, (x) => 2 * normalCdf(Math.SQRT2 * x) - 1],
  ['sqrt and abs', [-9, 9], (x) => sqrt(abs(x)), (x) => Math.sqrt(Math.abs(x))],
  ['min and max', [-9, 9], (x) => min(max(x, -2), 3), (x) => Math.min(Math.max(x, -2), 3)],
  ['ifLess', [-9, 9], (x) => ifLess(x, 1, x.squared(), 5), (x) => (x < 1 ? x * x : 5)],
  [
    'sums of products',
    [1, 9],
    (x) => x.times(3).times(2).minus(1).minus(x.squared()).over(x),
    (x) => (6 * x - 1 - x * x) / x,
  ],
  ['a table of numbers', [0, 79], (x) => input.row('t', 1, floor(x))[0], (x) => Math.floor(x) ** 2],
  ['a table of rows', [0, 9], (x) => input.row('t', 8, floor(x))[6], (x) => (8 * Math.floor(x) + 6) ** 2],
];

describe.each([true, false])('with fused multiply-add %s', (fused) => {
  test.each(CASES)('%s agrees with JavaScript', (name, [low, high], formulaOf, exact) => {
    const xs = Float32Array.from(range(COUNT), (i) => low + ((high - low) * i) / (COUNT - 1));
    const scale = (x) => (name === 'exp' ? exact(x) : 1);
    const errors = run(formulaOf, xs, fused).map((value, i) => Math.abs(value - exact(xs[i])) / scale(xs[i]));
    expect(Math.max(...errors)).toBeLessThan(1e-5);
  });
});

test('a loop that takes three vectors at a time fills whole vectors up to the end, and none beyond', () => {
  for (const count of range(28, 1)) {
    const written = run((x) => input.row('t', 1, x)[0].plus(input.index()), range(count, 1), true, 3);
    expect([...written.subarray(0, count)]).toEqual(range(count).map((i) => (i + 1) ** 2 + i));
    expect(written.findLastIndex((value) => value !== 0)).toBeLessThan(4 * Math.ceil(count / 4));
  }
});
