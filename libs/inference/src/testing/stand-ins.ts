// For tests of where simulations run: a process that only echoes, and work for it.
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SOURCE_TABLE_SIZE } from '@spicule/forward-tensor';
import { range } from '@spicule/numerics';
import type { Setup, Task } from '../execution/task';
import { IRIS_NOISE, paperExperiment } from '../problem/experiment';
import { EXAMPLE } from '../problem/parameters';

export function setupAt(heightMm: number): Setup {
  const view = { heightsMm: [heightMm], profiles: 8, noise: IRIS_NOISE };
  return {
    experiment: paperExperiment(new Float32Array(SOURCE_TABLE_SIZE), view),
    summaries: { method: 'paper', bases: [[range(79)]] },
  };
}

export function taskOf(ids: number[], output: Task['output'] = 'summaries'): Task {
  return { output, keys: ids.map((id) => [id, 0]), parameters: ids.map(() => EXAMPLE) };
}

/** What the stand-in answers, as plain arrays. */
export const echoes = (ids: number[], heightMm: number, output = 'summaries') =>
  ids.map((id) => [id, heightMm, output.length, NaN, -0]);

export const plain = (results: Float32Array[]) => results.map((result) => [...result]);

/** `before` is code that runs before each task, with `ids` and `tasks` (how many have begun, in all processes). */
export function standIn(folder: string, { best = 'wasm', gpu = false, taskMs = 0, before = '' } = {}) {
  const entry = join(folder, `${randomUUID()}.cjs`);
  const log = `${entry}.log`;
  writeFileSync(
    entry,
    `const fs = require('node:fs');
     const log = ${JSON.stringify(log)};
     const backend = process.argv[2] === 'auto' ? '${best}' : process.argv[2];
     let setup, turn;
     async function answer(order) {
       setup = order.setup ?? setup;
       const ids = order.task.keys.map(([id]) => id);
       fs.appendFileSync(log, JSON.stringify({ ids, backend, gpu: process.env.CUDA_VISIBLE_DEVICES }) + '\\n');
       const tasks = fs.readFileSync(log, 'utf8').split('\\n').length - 1;
       ${before};
       await new Promise((done) => setTimeout(done, ${taskMs}));
       const echo = (id) => Float32Array.of(id, setup.experiment.heightsMm[0], order.task.output.length, NaN, -0);
       process.send({ value: { results: ids.map(echo), seconds: ${taskMs + 1} / 1000 } });
     }
     process.on('message', (order) => (turn = Promise.resolve(turn).then(() => answer(order))));
     process.on('disconnect', () => process.exit());
     process.send({ value: { backend, device: { name: 'stand-in', gpu: ${gpu} } } });`,
  );
  return {
    entry: pathToFileURL(entry),
    tasks: (): { ids: number[]; backend: string; gpu?: string }[] =>
      (existsSync(log) ? readFileSync(log, 'utf8') : '')
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
}
