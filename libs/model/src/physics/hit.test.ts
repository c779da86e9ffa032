import { input, perSpicule, stepsOf } from '@spicule/formula';
import { lawsOf } from '../catalogue';
import { hitOf } from './hit';

const PROPERTIES = ['mu', 'sine', 'lengthMm', 'radiusMm', 'xMm', 'yMm', 'speedKms', 'opacityPerMm', 'widthA'];

function hitWith(...names) {
  let streams = 0;
  const random = () => input.random(streams++);
  const spicule = Object.fromEntries(PROPERTIES.map((name) => [name, random()]));
  const laws = lawsOf({})
    .filter(({ name }) => names.includes(name))
    .map((law) => ({
      law,
      values: Object.fromEntries(Object.keys(law.parameters).map((name) => [name, input.value(name)])),
    }));
  return hitOf(spicule, { rayMm: input.ray(), laws, draws: { uniform: random, normal: random } });
}

test('parts that are off leave nothing in the formulas', () => {
  const { tube, ...hit } = hitWith();
  const withZero = stepsOf([...Object.values(hit), tube.centralDepth, tube.chordDepth]).filter(
    ({ operands }) => operands.some((operand) => operand.is(0)),
  );
  expect(new Set(withZero.map(({ operation }) => operation))).toEqual(new Set(['max', 'ifLess']));
  expect(hit.covering.is(1)).toBe(true);
});

test('a law changes only the formulas that it acts on', () => {
  const [steady, swaying] = [hitWith(), hitWith('sway')];
  expect(swaying.depth).toBe(steady.depth);
  expect(swaying.awayKms).not.toBe(steady.awayKms);
});

test('a velocity is computed once a spicule, unless a law makes it differ between rays', () => {
  const { awayKms } = hitWith('sway', 'downflows');
  expect(perSpicule([awayKms]).map(({ id }) => id)).toEqual([awayKms.id]);
  expect(hitWith('acceleration').awayKms.scope).toBe('hit');
});

test("JavaScript's own operators are refused with advice", () => {
  expect(() => input.ray() * 2).toThrow('a.times(b)');
});
