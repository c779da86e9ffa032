import fc from 'fast-check';
import { chooseEvenly } from './sampling';

test('takes as many usable candidates as it can, in order, and tries none twice', () => {
  const property = fc.property(fc.array(fc.boolean(), { maxLength: 60 }), fc.nat(70), (usable, count) => {
    const tried: number[] = [];
    const chosen = chooseEvenly([...usable.keys()], count, (i) => tried.push(i) > 0 && usable[i]);
    expect(chosen).toHaveLength(Math.min(count, usable.filter(Boolean).length));
    expect(chosen.every((i, at) => usable[i] && (at === 0 || chosen[at - 1] < i))).toBe(true);
    expect(new Set(tried).size).toBe(tried.length);
  });
  fc.assert(property, { seed: 1 });
});
