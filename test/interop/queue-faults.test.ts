// Scheduling and faults on a real Redis, with stand-ins for the simulating processes.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { keepBusy, openQueue, runJob, serveQueue } from '@spicule/execution';
import { range } from '@spicule/numerics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- test helpers are no part of the library's exports
import {
  echoes,
  echoing,
  plain,
  slowEchoing,
  standIn,
  workOf,
} from '../../libs/execution/src/testing/stand-ins';
import { backgroundCommands } from '../support/background';
import { scratchFolder } from '../support/cli';
import { freePort, startRedis } from '../support/redis';
import { until } from '../support/until';
import { describeWith } from './peers';

const folder = scratchFolder();
const background = backgroundCommands();
const NEVER = 'await new Promise(() => undefined)';
let endings = [];
afterEach(async () => {
  for (const end of endings.toReversed()) await end();
  endings = [];
});

async function listen(onSocket) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => undefined));
    onSocket(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cut = () => sockets.splice(0).forEach((socket) => socket.destroy());
  endings.push(() => (cut(), server.close()));
  return { url: `redis://127.0.0.1:${server.address().port}`, cut };
}

test.each([
  ['a closed port', async () => `redis://127.0.0.1:${await freePort()}`, 'ECONNREFUSED'],
  ['a server that never answers', async () => (await listen(() => undefined)).url, 'no answer in 4 s'],
  [
    'another kind of server',
    async () => (await listen((socket) => socket.write('HTTP/1.1 400\r\n'))).url,
    'does not answer as Redis does',
  ],
])('%s gives a clear error within 10 s', async (_, serve, cause) => {
  const url = await serve();
  const startedMs = performance.now();
  const worker = background(['worker', '--queue', url.replace('//', '//:secret@')]);
  expect(await worker.ended).toBe(2);
  expect(performance.now() - startedMs).toBeLessThan(10_000);
  expect(worker.output()).toMatch(
    new RegExp(`^error: The queue at ${url} cannot be reached: .*${cause}.*\nCheck .*\n$`),
  );
  expect(worker.output()).not.toContain('secret');
});

test('a password in the URL is gone from ps by the time that the server is called', async () => {
  let called = false;
  const { url } = await listen(() => (called = true));
  const worker = background(['worker', `--queue=${url.replace('//', '//:secret@')}`]);
  await until(() => called);
  const shown = readFileSync(`/proc/${worker.child.pid}/cmdline`, 'utf8');
  expect(shown).toContain(`worker --queue=${url.replace('//', '//***@')}`);
  expect(shown).not.toContain('secret');
});

describeWith(['redis'], 'on a queue', () => {
  let redis;
  beforeAll(async () => (redis = await startRedis(folder)));
  afterAll(() => redis.stop());
  const keys = (pattern = '*') => redis.client.keys(pattern);
  const aKey = (pattern) => until(async () => (await keys(pattern))[0]);

  async function startWorker(behaviour = {}) {
    const { entry, tasks } = standIn(folder, behaviour);
    const [notes, stopping] = [[], new AbortController()];
    const plan = { url: redis.url, backend: 'auto', workers: 1, entry, signal: stopping.signal };
    const service = serveQueue({
      ...plan,
      workloads: [echoing, slowEchoing],
      onNote: (note) => notes.push(note),
    });
    const stop = () => (stopping.abort(), service);
    endings.push(stop);
    await until(() => notes.length > 0);
    return { tasks, notes, stop, count: () => tasks().flatMap(({ ids }) => ids).length };
  }

  async function startRun(plan = {}, label = 4) {
    const cluster = await openQueue({ url: redis.url, ...plan });
    endings.push(() => cluster.close());
    const heard = { note: [], status: [], answer: [] };
    for (const [name, list] of Object.entries(heard))
      cluster.events.on(name, (content) => list.push(content));
    const executor = cluster.executor(workOf(label));
    /** Cuts a batch as a run does, and checks what comes back. */
    const simulate = async (count) => {
      const [waiting, answers] = [range(count), []];
      while (waiting.length > 0)
        answers.push(executor.run(waiting.splice(0, executor.taskSize(waiting.length))));
      expect(plain((await Promise.all(answers)).flat())).toEqual(echoes(range(count), label));
    };
    const seen = (workers) => until(() => heard.status.at(-1)?.startsWith(`${workers} worker`));
    return { ...heard, simulate, seen, close: () => cluster.close() };
  }

  test('a GPU gets large tasks while a core beside it stays busy, and both are named', async () => {
    const gpu = await startWorker({ best: 'cuda', gpu: true, taskMs: 200 });
    const core = await startWorker({ taskMs: 40 });
    const run = await startRun();
    await run.seen(2);
    await run.simulate(2000);
    expect(Math.max(...gpu.tasks().map(({ ids }) => ids.length))).toBeGreaterThan(64);
    expect(core.tasks().length).toBeGreaterThan(4);
    expect(gpu.count()).toBeGreaterThan(core.count());
    expect(new Set(run.answer.map(({ backend }) => backend))).toEqual(new Set(['cuda', 'wasm']));
  });

  test("a run's own back end binds a worker whose best is another", async () => {
    const worker = await startWorker({ best: 'cuda', gpu: true });
    const run = await startRun({ backend: 'wasm' });
    await run.simulate(20);
    expect(new Set([...worker.tasks(), ...run.answer].map(({ backend }) => backend))).toEqual(
      new Set(['wasm']),
    );
  });

  test('runs with the same keys do not mix, and a problem is stored once for as long as any run has it', async () => {
    const runs = [await startRun({}, 4), await startRun({}, 4), await startRun({}, 6)];
    await until(async () => (await keys('*:alive')).length === 3);
    expect(await keys('spicule:problem:*')).toHaveLength(2);
    await runs.shift().close();
    expect(await keys('spicule:problem:*')).toHaveLength(2);
    await startWorker();
    await Promise.all(runs.map((run) => run.simulate(100)));
    await Promise.all(runs.map((run) => run.close()));
    expect(await keys()).toEqual([]);
  });

  test('a straggler keeps its locks, and its jobs are done by a worker that joins late', async () => {
    await startWorker({ before: NEVER });
    const run = await startRun();
    const batch = run.simulate(100);
    const lock = await aKey('*:lock');
    let leftMs = Infinity;
    await until(async () => leftMs < (leftMs = await redis.client.pttl(lock)));
    await startWorker();
    await batch;
    expect(await redis.client.exists(lock)).toBe(1);
  });

  test('a worker that is stopped hands back its jobs', async () => {
    const worker = await startWorker({ before: NEVER });
    const run = await startRun();
    const batch = run.simulate(100);
    await aKey('*:lock');
    await worker.stop();
    expect([...(await keys('*:lock')), ...(await keys('*:active'))]).toEqual([]);
    await until(() => run.status.at(-1) === 'waiting for a worker');
    await startWorker();
    await batch;
  });

  test('a broken worker leaves the run to the others', async () => {
    await startWorker({ before: 'process.exit(3)' });
    const run = await startRun();
    const batch = run.simulate(100);
    await until(() => run.status.at(-1) === 'waiting for a worker; 1 refused');
    expect(run.note.join()).toMatch('its process ended with status 3');
    await startWorker();
    await batch;
  });

  test('a job that fails at three workers ends the run', async () => {
    await Promise.all(range(3).map(() => startWorker({ before: 'process.exit(3)' })));
    await expect((await startRun()).simulate(1)).rejects.toThrow(/A job failed 3 times.*status 3/);
  });

  test('a lengthy job that crashes every process fails alone, and the worker stays for the rest', async () => {
    const worker = await startWorker({ before: 'if (ids[0] === 1) process.exit(3)' });
    const cluster = await openQueue({ url: redis.url });
    endings.push(() => cluster.close());
    const executor = cluster.executor(workOf(4, slowEchoing));
    const outcomes = [];
    await keepBusy(executor, range(6), async (id) => void (outcomes[id] = await runJob(executor, id)));
    expect(outcomes.splice(1, 1)[0].failure).toMatch(/A job failed 3 times.*status 3/);
    expect(plain(outcomes)).toEqual(echoes([0, 2, 3, 4, 5], 4));
    expect(worker.notes.join()).not.toContain('Refusing');
  });

  test('a damaged job is sent again, and a damaged message passed over', async () => {
    const run = await startRun();
    const batch = run.simulate(1);
    const job = await aKey('*:1-0');
    await redis.client.hset(
      job,
      'data',
      (await redis.client.hget(job, 'data')).replace('"text":"', '"text":"AAAA'),
    );
    await redis.client.rpush(job.replace(/1-0$/, 'inbox'), '{"kind":"answered"}', 'no JSON');
    await startWorker();
    await batch;
    expect(run.note.join()).toMatch(/passed over.*passed over.*The job does not match its hash/s);
  });

  test('a damaged problem is refused', async () => {
    const run = await startRun();
    await redis.client.setrange(await aKey('spicule:problem:*'), 3, 'B');
    await startWorker();
    await until(() =>
      run.note.join().includes('refuses this run. The stored problem does not match its hash'),
    );
    expect(run.answer).toEqual([]);
  });

  test("a run's keys expire while it is cut off, and it goes on when it is back", async () => {
    let open = true;
    const relay = await listen((socket) => {
      if (!open) return socket.destroy();
      const onward = connect(redis.client.options.port, '127.0.0.1').on('error', () => undefined);
      socket.on('close', () => onward.destroy());
      socket.pipe(onward).pipe(socket);
    });
    const run = await startRun({ url: relay.url, lifetimeMs: 3000 });
    const batch = run.simulate(100);
    await until(async () => (await redis.client.pttl(await aKey('*:1-0'))) > 0);
    open = false;
    relay.cut();
    await until(async () => (await keys()).length === 0, 20_000);
    open = true;
    await startWorker();
    await batch;
  });

  test("the next run gives a lifetime to stray keys, and spares other programs' keys", async () => {
    await redis.client.mset('spicule:run:0123:marker', '', 'other', '');
    await startRun();
    await until(async () => (await redis.client.pttl('spicule:run:0123:marker')) > 0);
    expect(await redis.client.pttl('other')).toBe(-1);
    await redis.client.del('spicule:run:0123:marker', 'other');
  });

  async function startLengthyJobs() {
    const cluster = await openQueue({ url: redis.url });
    endings.push(() => cluster.close());
    const notes = [];
    cluster.events.on('note', (note) => notes.push(note));
    return { notes, executor: cluster.executor(workOf(4, slowEchoing)) };
  }

  test.each(['*:1-0', '*:wait'])(
    'a lengthy job goes out again at once if the server evicts %s',
    async (pattern) => {
      await redis.client.config('SET', 'maxmemory', '1gb', 'maxmemory-policy', 'allkeys-lru');
      endings.push(() => redis.client.config('SET', 'maxmemory', '0', 'maxmemory-policy', 'noeviction'));
      const { notes, executor } = await startLengthyJobs();
      const outcome = runJob(executor, 7);
      await redis.client.del(await aKey(pattern));
      await startWorker();
      expect(plain([await outcome])).toEqual(echoes([7], 4));
      expect(notes.join()).toMatch(/maxmemory-policy is allkeys-lru.*the server lost it/s);
    },
  );

  test.each([
    ['every connection drops', () => undefined],
    ['the server restarts empty', (commands) => commands.flushall()],
  ])('a lengthy job that is in hand goes on while %s', async (_, forget) => {
    const worker = await startWorker({ taskMs: 4000 });
    const outcome = runJob((await startLengthyJobs()).executor, 7);
    await until(() => worker.count() === 1);
    const commands = redis.client.pipeline().client('KILL', 'TYPE', 'normal');
    forget(commands);
    await commands.exec();
    expect(plain([await outcome])).toEqual(echoes([7], 4));
    expect(worker.notes.join()).not.toContain('Left run');
    expect(worker.notes.filter((note) => note.startsWith('Serving'))).toHaveLength(1);
  });

  test('a result of 80 MB is computed once, and arrives whole', async () => {
    const before = 'return process.send({ value: { results: [Buffer.alloc(8e7, 7)], seconds: 1 } })';
    const worker = await startWorker({ before });
    const result = await runJob((await startLengthyJobs()).executor, 1);
    expect(Buffer.alloc(8e7, 7).equals(result)).toBe(true);
    expect(worker.count()).toBe(1);
  });

  test('a server that is full ends the run with its reason', async () => {
    await redis.client.config('SET', 'maxmemory', '1');
    endings.push(() => redis.client.config('SET', 'maxmemory', '0'));
    await expect((await startRun()).simulate(1)).rejects.toThrow(/refuses the run: OOM/);
  });
});
