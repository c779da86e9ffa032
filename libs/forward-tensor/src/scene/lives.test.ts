import { mean, Random, range, seedKey } from '@spicule/numerics';
import { livesOf, Roster } from './lives';

const [LIFETIME_S, EXPECTED] = [100, 20_000];
const GAPS_S = [Infinity, 10, 0, 50, 300, 1e9, 20];

function rosterOf() {
  const [lives, random] = [livesOf(LIFETIME_S, GAPS_S, EXPECTED), new Random(seedKey(1))];
  const births = lives.newShares.map((share) => random.poisson(share * EXPECTED));
  const roster = new Roster(lives, births, seedKey(2));
  return (exposure) => {
    const pairs = new Float32Array(2 * roster.count(exposure));
    roster.write(exposure, pairs);
    return new Map(range(pairs.length / 2).map((i) => [pairs[2 * i], pairs[2 * i + 1]]));
  };
}

test('every exposure has as many spicules, of the same ages, and shares exp(−gap / lifetime) with the one before', () => {
  const ages = range(GAPS_S.length).map(rosterOf());
  const error = 1 / Math.sqrt(EXPECTED);
  ages.forEach((now, exposure) => {
    expect(Math.abs(now.size / EXPECTED - 1)).toBeLessThan(4 * error);
    expect(Math.abs(mean([...now.values()]) / LIFETIME_S - 1)).toBeLessThan(4 * error);
    const aged = [...(ages[exposure - 1] ?? [])].flatMap(([number, ageS]) =>
      now.has(number) ? now.get(number) - ageS : [],
    );
    expect(Math.abs(aged.length / EXPECTED - Math.exp(-GAPS_S[exposure] / LIFETIME_S))).toBeLessThan(
      4 * error,
    );
    expect(aged.filter((byS) => Math.abs(byS - GAPS_S[exposure]) > 1e-3)).toEqual([]);
  });
});

test('an exposure is the same whatever was asked before it', () => {
  const [at, fresh] = [rosterOf(), rosterOf()];
  at(4);
  expect([...at(1)].join()).toBe([...fresh(1)].join());
});
