import { range } from '@spicule/numerics';
import { Roster } from './roster';

/** Workers of one process each, which take these many seconds for a simulation. */
function rosterOf(paces) {
  const roster = new Roster();
  paces.forEach((seconds, i) =>
    roster.hear({ id: `${i}`, name: `node${i}`, processes: 1 }, 0, { particles: 1, seconds }),
  );
  roster.review(0);
  return roster;
}

test('jobs suit the slowest worker, shrink at the end of a batch, and go round a thousand', () => {
  expect(rosterOf([0.0005, 0.01]).jobSize(6000, 4)).toBe(25);
  expect(rosterOf([0.01, 5]).jobSize(6000, 4)).toBe(4);
  expect(rosterOf([0.01, 0.01]).jobSize(10, 4)).toBe(1);
  expect(rosterOf([]).jobSize(6000, 4)).toBe(4);
  expect(rosterOf(range(1000).map(() => 0.01)).jobSize(6000, 4)).toBe(2);
});

test('it names the fastest and the slowest, and forgets the silent', () => {
  const roster = rosterOf([0.01, 0.001, 2, 0.02]);
  expect(roster.describe()).toBe('4 workers, 1151 a second (node1 1000, …, node2 0.5)');
  roster.hear({ id: '0', name: 'node0', processes: 1 }, 9000);
  roster.review(11_000);
  expect(roster.describe()).toBe('1 worker, 100 a second (node0 100)');
});
