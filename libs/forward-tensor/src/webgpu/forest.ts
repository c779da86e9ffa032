// Forests on the device. Each pass lists the hits of each population, orders them, and transfers.
import { memoryBudget, WebgpuBackend } from '@spicule/devices';
import { ANGSTROM_PER_KMS, LINES } from '@spicule/model';
import { range } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { groupByProgram, hasOneProfile } from '../scene/groups';
import type { Scene } from '../scene/scene';
import { withRosters } from '../scene/with-rosters';
import { solveFields } from './field';
import { SOLVED } from './field-layout';
import { hitShaderOf } from './hit-shader';
import { budgetAt, JOB_WORDS, planPasses, planViews, type View } from './plan';
import { structTensor } from './records';
import { groupsFor, hitWords, RAYS_PER_VIEW, rayShaders } from './shaders';
import { directoryOf, joinParts, rosterTable } from './tables';

/** Sparse forests share a launch with dense ones, and would leave most of a wider one idle. */
const SPICULES_PER_THREAD = 4;
/** Of the grid's own. There a line is below 4×10⁻⁵ of its peak. */
const REACH = 1.25;
/** Their tables and their mean fields stay within the 128 MiB that every device can bind. */
const MOST_PARTICLES = 64;

/**
 * The `views` of forest-types.wgsl, and the `bands` that they point into.
 * @param places of the scenes in the batch
 */
function describeViews(scenes: Scene[], places: number[], views: View[]): Record<string, tf.Tensor> {
  const { joined, starts } = joinParts(scenes.map(({ instrument }) => instrument.values));
  const structs = views.map(({ particle, firstRay, rays }) => {
    const { risesMm, populations, lines, grid, instrument, widthA, typicalYMm } = scenes[particle];
    const forests = populations[0].counts.length;
    const firstRow = (places[particle] * risesMm.length + firstRay) * forests;
    const ofLines = (name: 'firstPixel' | 'pixels' | 'strength'): number[] =>
      LINES.map((_, i) => lines[i]?.[name] ?? 0);
    const sizes = [rays, forests, instrument.pixels, grid.cells];
    const onGrid = [
      -grid.startA / grid.stepA,
      ANGSTROM_PER_KMS / grid.stepA,
      grid.stepA,
      grid.stepA / widthA,
    ];
    const viewRisesMm = range(RAYS_PER_VIEW).map((ray) => risesMm[firstRay + ray] ?? 0);
    return {
      integers: [
        particle,
        firstRow,
        ...sizes,
        starts[particle],
        instrument.bandCells,
        ...ofLines('firstPixel'),
        ...ofLines('pixels'),
      ],
      floats: [typicalYMm, ...onGrid, REACH * grid.reach, ...ofLines('strength'), ...viewRisesMm],
    };
  });
  return { views: structTensor(structs), bands: joined };
}

/** The scenes run the same programs. */
function render(scenes: Scene[], places: number[], output: Record<'spectra' | 'hitCounts', tf.Tensor>): void {
  const gpu = WebgpuBackend.active();
  const [first] = scenes;
  const reversed = first.populations[0].program.reversals.length > 0;
  const layout = { lines: first.lines.length, reversed, variedProfiles: !hasOneProfile(first) };
  const loads = scenes.map(({ risesMm, populations, grid }) => ({
    rays: risesMm.length,
    counts: populations
      .map(({ counts }) => counts)
      .reduce((all, own) => all.map((count, forest) => count + own[forest])),
    cells: layout.lines * grid.cells,
  }));
  const views = planViews(loads);
  const roomBytes = Math.min(memoryBudget() / 2, gpu.device.largestBufferBytes);
  const budget = budgetAt(gpu.device.pace);
  const passes = planPasses(loads, views, {
    ...budget,
    slots: Math.min(budget.slots, roomBytes / (4 * hitWords(layout))),
  });
  const slots = passes.reduce((most, pass) => Math.max(most, pass.slots), 0);
  const shared = {
    ...output,
    ...describeViews(scenes, places, views),
    hits: gpu.scratch([slots, hitWords(layout)]),
    hitsBySlab: gpu.scratch([slots, hitWords(layout)]),
    ...(first.light && { fields: solveFields(scenes.flatMap(({ light }) => light ?? [])) }),
  };
  const populations = first.populations.map(({ program }, p) => {
    const shader = hitShaderOf(program, layout);
    const rows = scenes.map(({ populations: all }, particle) => ({
      own: all[p].key.concat(all[p].counts),
      given: all[p],
      fieldStart: (particle * all.length + p) * SOLVED.size,
    }));
    return { shader, tables: directoryOf(rows, shader.reads) };
  });
  const { order, transfer } = rayShaders(layout);
  for (const { jobs, spicules, rays, work } of passes) {
    const tensors = { ...shared, jobs: tf.tensor(jobs) };
    const jobCount = jobs.length / JOB_WORDS;
    const rosterOf = (p: number): tf.Tensor =>
      rosterTable(
        range(jobCount).map((job) => {
          const [view, forest] = jobs.slice(job * JOB_WORDS, (job + 1) * JOB_WORDS);
          return { population: scenes[views[view].particle].populations[p], forest };
        }),
      );
    populations.forEach(({ shader, tables }, p) => {
      const bound = { ...tensors, ...tables, ...(first.populations[p].roster && { roster: rosterOf(p) }) };
      gpu.launch(shader, bound, [groupsFor(spicules / SPICULES_PER_THREAD), jobCount]);
    });
    gpu.launch(order, tensors, [rays, jobCount]);
    gpu.launch(transfer, tensors, [rays, jobCount, layout.lines]);
    gpu.device.count(work);
  }
}

/** [particle][ray][forest][pixel] */
export function shadedForests(_: object, { scenes }: { scenes: Scene[] }): tf.Tensor {
  const gpu = WebgpuBackend.active();
  const rows = [scenes.length, scenes[0].risesMm.length, scenes[0].populations[0].counts.length];
  const output = { spectra: gpu.output([...rows, scenes[0].instrument.pixels]), hitCounts: gpu.output(rows) };
  for (const group of groupByProgram(scenes)) {
    for (let first = 0; first < group.length; first += MOST_PARTICLES) {
      const places = group.slice(first, first + MOST_PARTICLES);
      tf.tidy(() =>
        render(
          places.map((place) => withRosters(scenes[place])),
          places,
          output,
        ),
      );
    }
  }
  return output.spectra;
}
