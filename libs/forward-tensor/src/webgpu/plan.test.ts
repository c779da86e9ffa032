import { range } from '@spicule/numerics';
import fc from 'fast-check';
import { BUDGET, JOB_WORDS, MOST_SPICULES, planPasses, planViews } from './plan';
import { MOST_WORKGROUPS } from './shaders';

const sceneOf = (rays, counts, cells = 100) => ({ rays, counts, cells });
const plan = (scenes, budget = BUDGET) => planPasses(scenes, planViews(scenes), budget);

test('every ray of every forest gets room of its own, once, within the budget', () => {
  const scene = fc
    .tuple(
      fc.integer({ min: 1, max: 20 }),
      fc.array(fc.nat(100), { maxLength: 6 }),
      fc.integer({ min: 1, max: 50 }),
    )
    .map((sizes) => sceneOf(...sizes));
  const check = (scenes) => {
    const budget = { slots: 1000, work: 20_000 };
    const views = planViews(scenes);
    const seen = [];
    for (const pass of planPasses(scenes, views, budget)) {
      let [end, work] = [0, 0];
      for (let at = 0; at < pass.jobs.length; at += JOB_WORDS) {
        const [view, forest, spicules, firstSlot] = pass.jobs.slice(at);
        const { particle, firstRay, rays } = views[view];
        expect([firstSlot, spicules <= pass.spicules, rays <= pass.rays]).toEqual([end, true, true]);
        end += rays * spicules;
        work += rays * spicules * scenes[particle].cells;
        seen.push(...range(rays).map((ray) => [particle, firstRay + ray, forest, spicules].join()));
      }
      expect(end).toBe(pass.slots);
      expect(end).toBeLessThanOrEqual(budget.slots);
      if (pass.jobs.length > JOB_WORDS) expect(work).toBeLessThanOrEqual(budget.work);
    }
    const wanted = scenes.flatMap(({ rays, counts }, particle) =>
      range(rays).flatMap((ray) =>
        counts.flatMap((count, forest) => (count ? [particle, ray, forest, count].join() : [])),
      ),
    );
    expect(seen.sort()).toEqual(wanted.sort());
  };
  fc.assert(fc.property(fc.array(scene, { maxLength: 4 }), check), { seed: 1, numRuns: 50 });
});

test('a launch has no more workgroups than WebGPU allows', () => {
  const passes = plan([sceneOf(1, Array(MOST_WORKGROUPS + 1).fill(1))]);
  expect(passes.map(({ jobs }) => jobs.length / JOB_WORDS)).toEqual([MOST_WORKGROUPS, 1]);
});

test('the largest forest fits the budget, and a larger one is refused', () => {
  for (const { slots } of plan([sceneOf(50, [MOST_SPICULES])]))
    expect(slots).toBeLessThanOrEqual(BUDGET.slots);
  expect(() => plan([sceneOf(1, [MOST_SPICULES + 1])])).toThrow(/Lower the spicules.*backend: wasm/);
});
