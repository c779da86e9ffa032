import { forecast, hasConverged, nextRound, scheduleOf, usualGuidedBudget } from './schedule';

const schedule = scheduleOf(11, { particles: 4000, maxSimulations: 22_000 });
const { size, earlyRounds } = schedule;
const next = (progress) => nextRound(schedule, progress);
const settled = { round: earlyRounds + 3, simulations: 8000, near: 3500, information: 40, isChanging: false };

test('the last round brings the simulations near the posterior up to the particles', () => {
  expect(next({ ...settled, near: 2500 })).toMatchObject({ count: 1500, isLast: true, reachesGoal: true });
  expect(next({ ...settled, near: 1000 })).toMatchObject({ count: 1000, isLast: false });
});

test('a fit that still changes goes on, and has not converged when the budget ends', () => {
  const changing = { ...settled, near: 9000, isChanging: true };
  expect(next(changing)).toMatchObject({ count: size, isLast: false });
  expect(next({ ...changing, simulations: 21_400 })).toEqual({
    count: 600,
    isLast: true,
    reachesGoal: false,
  });
  expect(forecast(schedule, { ...changing, simulations: 21_400 })).toBe(22_000);
  expect(hasConverged(schedule, { ...changing, simulations: 21_400 }, settled, 1)).toBe(false);
});

test('a posterior that stands still as the budget ends has converged, if a full round lies around it', () => {
  const small = scheduleOf(11, { particles: 4000, maxSimulations: 1000 });
  const ends = (near, shareInside) =>
    hasConverged(
      small,
      { ...settled, simulations: 850, near: near - 100 },
      { ...settled, near },
      shareInside,
    );
  expect([ends(600, 0.9), ends(500, 0.9), ends(600, 0.3)]).toEqual([true, false, false]);
});

test('a posterior without noise stops narrowing', () => {
  expect(next({ ...settled, near: size, information: 200, isChanging: true }).reachesGoal).toBe(true);
});

test('twice as many parameters as usual need twice the simulations', () => {
  const rich = scheduleOf(24, { particles: 4000, maxSimulations: 22_000 });
  expect([rich.size, nextRound(rich, { ...settled, near: 6500 }).count]).toEqual([2 * size, 1500]);
});

test('the default budget allows as many rounds, whatever the number of parameters', () => {
  const rounds = [9, 12, 24, 48].map((dimension) => {
    const maxSimulations = usualGuidedBudget(dimension, 4000);
    return maxSimulations / scheduleOf(dimension, { particles: 4000, maxSimulations }).size;
  });
  expect(rounds).toEqual([40, 40, 40, 40]);
});
