// Cuts the forests of a batch into passes that fit the memory and end in good time.
// A forest is never split, and its result does not depend on the pass that it falls into.
import { setting } from '@spicule/messages';
import { sum } from '@spicule/numerics';
import { MOST_WORKGROUPS, RAYS_PER_VIEW } from './shaders';

/** One particle's work. */
export interface Load {
  rays: number;
  /** The spicules of each forest. */
  counts: number[];
  /** Of all lines. */
  cells: number;
}

export interface Budget {
  /** Room for hits, in each of two buffers. */
  slots: number;
  /** Slots × cells, which bounds the time of the transfer. */
  work: number;
}

/** To begin with. At most 2 × 144 MiB, and about 4×10¹⁰ operations: a fifth of a second for a small integrated GPU. */
export const BUDGET: Budget = { slots: 2 ** 22, work: 2 ** 31 };
/** Well within the two seconds that a driver may allow. */
const PASS_S = 0.1;

/**
 * A device that has proved fast gets larger passes, since it takes more to fill it.
 * @param pace the work that it has done in a second, if that is known
 */
export function budgetAt(pace = 0): Budget {
  // Few sizes, so that buffers can be used again.
  const factor = 2 ** Math.floor(Math.log2(Math.max(1, (pace * PASS_S) / BUDGET.work)));
  return { slots: factor * BUDGET.slots, work: factor * BUDGET.work };
}

/** One workgroup sorts all the hits of a ray. The default priors stay below a tenth of this. */
export const MOST_SPICULES = BUDGET.slots / RAYS_PER_VIEW;

/** Up to RAYS_PER_VIEW neighbouring rays of one particle. */
export interface View {
  particle: number;
  firstRay: number;
  rays: number;
}

export interface Pass {
  /** The words of `Job` in forest-types.wgsl, one job after another. */
  jobs: Int32Array;
  slots: number;
  work: number;
  /** The largest of its jobs. */
  spicules: number;
  rays: number;
}

export const JOB_WORDS = 4;

export function planViews(loads: Load[]): View[] {
  const views: View[] = [];
  loads.forEach(({ rays }, particle) => {
    for (let firstRay = 0; firstRay < rays; firstRay += RAYS_PER_VIEW)
      views.push({ particle, firstRay, rays: Math.min(RAYS_PER_VIEW, rays - firstRay) });
  });
  return views;
}

function checkSize(spicules: number): void {
  if (spicules <= MOST_SPICULES) return;
  throw new RangeError(
    `A forest has ${spicules} spicules near its rays, and the webgpu back end takes ${MOST_SPICULES}.\n` +
      `Lower the spicules' number or size, or the priors of those, or use ${setting('backend', 'wasm')}.`,
  );
}

export function planPasses(loads: Load[], views: View[], budget: Budget): Pass[] {
  const words = new Int32Array(JOB_WORDS * sum(views.map(({ particle }) => loads[particle].counts.length)));
  const emptyPass = (first: number): Omit<Pass, 'jobs'> & { first: number } => ({
    first,
    slots: 0,
    work: 0,
    spicules: 0,
    rays: 0,
  });
  const passes = [emptyPass(0)];
  let at = 0;
  for (let view = 0, [pass] = passes; view < views.length; view++) {
    const { particle, rays } = views[view];
    const { counts, cells } = loads[particle];
    for (let forest = 0; forest < counts.length; forest++) {
      const spicules = counts[forest];
      if (spicules === 0) continue;
      checkSize(spicules);
      const slots = rays * spicules;
      const fits = pass.slots + slots <= budget.slots && pass.work + slots * cells <= budget.work;
      if (!fits || at - pass.first === JOB_WORDS * MOST_WORKGROUPS) passes.push((pass = emptyPass(at)));
      words[at++] = view;
      words[at++] = forest;
      words[at++] = spicules;
      words[at++] = pass.slots;
      pass.slots += slots;
      pass.work += slots * cells;
      pass.spicules = Math.max(pass.spicules, spicules);
      pass.rays = Math.max(pass.rays, rays);
    }
  }
  return passes
    .map(({ first, ...pass }, i) => ({ ...pass, jobs: words.subarray(first, passes[i + 1]?.first ?? at) }))
    .filter(({ jobs }) => jobs.length > 0);
}
