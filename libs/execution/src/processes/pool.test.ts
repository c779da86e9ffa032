import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range } from '@spicule/numerics';
import { echoes, plain, slowEchoing, standIn, workOf } from '../testing/stand-ins';
import { visibleGpus } from './gpus';
import { ProcessPool } from './pool';

const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
const work = workOf(4);
let pool: ProcessPool;
afterEach(() => pool?.close());
afterAll(() => rmSync(folder, { recursive: true }));

async function start(behaviour, plan = {}) {
  const { entry, tasks } = standIn(folder, behaviour);
  pool = await ProcessPool.start({ backend: 'auto', workers: 1, entry, ...plan });
  return tasks;
}

test('each GPU has a process that sees it alone, and small requests share large tasks', async () => {
  const tasks = await start({ best: 'cuda', gpu: true }, { gpus: ['2', '5'] });
  const answers = await Promise.all(range(200).map((id) => pool.run(work, [id])));
  expect(plain(answers.flatMap(({ results }) => results))).toEqual(echoes(range(200), 4));
  expect(new Set(tasks().map(({ gpu }) => gpu))).toEqual(new Set(['2', '5']));
  expect(tasks().map(({ ids }) => ids.length)).toEqual([50, 50, 50, 50]);
});

test('requests with other setups never share a task', async () => {
  await start({ best: 'cuda', gpu: true });
  const other = workOf(6);
  const workFor = (id) => (id % 4 < 2 ? work : other);
  const answers = await Promise.all(range(24).map((id) => pool.run(workFor(id), [id])));
  expect(answers.map(({ results }) => plain(results))).toEqual(
    range(24).map((id) => echoes([id], workFor(id).setup.label)),
  );
});

test('a dead process is replaced on its own GPU, and its tasks run again', async () => {
  const tasks = await start({ before: 'if (tasks === 2) process.exit(1)' }, { gpus: ['3'] });
  expect(plain((await pool.run(work, range(20))).results)).toEqual(echoes(range(20), 4));
  expect(tasks().flatMap(({ ids }) => ids)).toHaveLength(24);
  expect(tasks().at(-1).gpu).toBe('3');
});

test('a task that always kills its process ends in an error (POSIX)', async () => {
  await start({ before: "process.kill(process.pid, 'SIGKILL')" });
  await expect(pool.run(work, [1])).rejects.toThrow(
    'A worker failed 3 times: its process ended with SIGKILL.',
  );
});

test('lengthy tasks pass one that hangs, which ends when it is cancelled', async () => {
  const tasks = await start(
    { before: 'if (ids[0] === 0) await new Promise(() => undefined)' },
    { workers: 2 },
  );
  const [slow, cancelling] = [workOf(4, slowEchoing), new AbortController()];
  void pool.run(slow, [0], cancelling.signal);
  await Promise.all([1, 2, 3].map((id) => pool.run(slow, [id])));
  // This one takes the other process for good.
  void pool.run(slow, [0]).catch(() => undefined);
  const last = pool.run(slow, [4]);
  await new Promise(setImmediate);
  cancelling.abort();
  expect(plain((await last).results)).toEqual(echoes([4], 4));
  expect(tasks().filter(({ ids }) => ids[0] !== 0)).toHaveLength(4);
});

test('--gpus counts within the GPUs that a scheduler allows', () => {
  expect(visibleGpus([0, 3], undefined)).toEqual(['0', '3']);
  expect(visibleGpus([1, 0], '4, GPU-8932f937')).toEqual(['GPU-8932f937', '4']);
  expect(() => visibleGpus([0, 2], '4,5')).toThrow('allows only 2');
  expect(() => visibleGpus([0], '')).toThrow('allows only 0');
});
