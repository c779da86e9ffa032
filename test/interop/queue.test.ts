// The built commands against a real Redis, with TLS and a password.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { backgroundCommands, parentOf } from '../support/background';
import { leavePanelsBlank, ROOT, scratchFolder } from '../support/cli';
import { startRedis } from '../support/redis';
import { PAPER, succeed, TWO_PARAMETERS } from '../support/tiny-run';
import { until } from '../support/until';
import { describeWith } from './peers';

const PASSWORD = 'limb/p@ss:w#rd 2796';
leavePanelsBlank();
const folder = scratchFolder();
const background = backgroundCommands();
const path = (...names) => join(folder, ...names);
const read = (...names) => readFileSync(path(...names), 'utf8');

const RUNS = {
  guided: ['--max-simulations', 200, '--particles', 100],
  paper: ['--max-simulations', 500, '--particles', 60, '--method', 'paper', '--seed', 2],
};
const infer = (kind, out) => [
  ...['infer', path('spectra.csv'), ...PAPER, '--out', path(out), '--source-function', 'surrogate'],
  ...RUNS[kind],
  ...TWO_PARAMETERS,
];

describeWith(['redis'], 'a queue', () => {
  let redis;
  const start = (args, { url = redis.url, env = { SPICULE_QUEUE_PASSWORD: PASSWORD }, script } = {}) =>
    background([...args, '--queue', url], {
      env: { NODE_EXTRA_CA_CERTS: redis.certificate, ...env },
      script,
    });
  const startWorker = async (more = [], how = {}) => {
    const worker = start(['worker', '--workers', 1, ...more], how);
    await worker.said(/Ready for runs/);
    return worker;
  };
  const keys = () => redis.client.keys('*');

  beforeAll(async () => {
    redis = await startRedis(folder, { password: PASSWORD, tls: true });
    succeed('simulate', ...PAPER, '--profiles', 12, '--heights', '5,7', '--out', path('spectra.csv'));
    for (const kind of Object.keys(RUNS)) succeed(...infer(kind, kind), '--workers', 1);
  });
  afterAll(() => redis.stop());

  describe('with two workers', () => {
    let workers, runs;
    beforeAll(async () => {
      const inUrl = { url: redis.url.replace('//', `//:${encodeURIComponent(PASSWORD)}@`), env: {} };
      workers = await Promise.all([startWorker([], inUrl), startWorker()]);
      workers.forEach(({ child }) => child.kill('SIGSTOP'));
      runs = [start(infer('guided', 'guided-queue'), inUrl), start(infer('paper', 'paper-queue'))];
      // Both runs are under way before a worker sees either.
      await Promise.all(runs.map((run) => run.said(/Waiting for a worker. Start one with: spicule worker/)));
      workers.forEach(({ child }) => child.kill('SIGCONT'));
      await Promise.all(runs.map((run) => run.succeeded()));
    });

    test.each(Object.keys(RUNS))('of two runs at once, the %s one gives the local bytes', (kind) => {
      expect(read(`${kind}-queue`, 'posterior.csv')).toBe(read(kind, 'posterior.csv'));
      expect(read(`${kind}-queue`, 'diagnostics.json')).toBe(read(kind, 'diagnostics.json'));
    });

    test('progress shows the workers and their rates, and run.json what answered', () => {
      expect(runs.map((run) => run.output()).join()).toMatch(/\d workers?, [\d.]+ a second \(\S+:\d+ [\d.]+/);
      expect(runs[0].output()).toMatch(/Simulated by wasm on /);
      expect(JSON.parse(read('guided-queue', 'run.json'))).toMatchObject({
        simulatedBy: JSON.parse(read('guided', 'run.json')).simulatedBy,
        repeatable: true,
      });
    });

    test('no key stays, though the workers do', async () => {
      expect(await keys()).toEqual([]);
      await Promise.all(workers.map((worker) => worker.said(/Left run \w+ after [1-9]/)));
      expect(await keys()).toEqual([]);
    });

    test('the password is in no output and no file', () => {
      const files = readdirSync(path('guided-queue'), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'));
      const texts = [...files, ...[...runs, ...workers].map((command) => command.output())];
      expect(files.length).toBeGreaterThan(5);
      for (const form of [PASSWORD, encodeURIComponent(PASSWORD)])
        expect(texts.filter((text) => text.includes(form))).toEqual([]);
    });

    test('a calibration equals the local one', async () => {
      succeed('calibrate', path('paper'), '--trials', 2, '--workers', 1);
      await start(['calibrate', path('paper-queue'), '--trials', 2]).succeeded();
      expect(read('paper-queue', 'calibration.json')).toBe(read('paper', 'calibration.json'));
      expect(await keys()).toEqual([]);
    });

    test('Ctrl-C and SIGTERM stop a worker and its processes', async () => {
      const processes = workers.flatMap((worker) => worker.processes());
      expect(await Promise.all([workers[0].stop('SIGINT'), workers[1].stop('SIGTERM')])).toEqual([130, 143]);
      expect(processes).toHaveLength(2);
      await until(() => !processes.some(parentOf), 10_000);
    });
  });

  test('one run outlives a killed worker, an emptied Redis, SIGKILL and Ctrl-C, and gives the local bytes', async () => {
    const command = infer('paper', 'ordeal');
    /** Lets a worker go on only in short steps, so that the run cannot finish meanwhile. */
    const step = (worker, reached) =>
      until(async () => {
        worker.child.kill('SIGCONT');
        await setTimeout(5);
        worker.child.kill('SIGSTOP');
        await setTimeout(20);
        return reached();
      });
    const generation = (run) => run.output().match(/generation \d+/g)?.length ?? 0;
    const stepOneGeneration = (worker, run, from = generation(run)) =>
      step(worker, () => generation(run) > from);
    const holdsJob = async () => (await keys()).some((key) => key.endsWith(':lock'));

    const first = await startWorker();
    first.child.kill('SIGSTOP');
    let run = start(command);
    await run.said(/Waiting for a worker/);
    await stepOneGeneration(first, run);
    await step(first, holdsJob);
    await first.stop('SIGKILL');

    const late = await startWorker();
    await stepOneGeneration(late, run);

    await redis.kill();
    await run.said(/Lost the queue/);
    await redis.restart();
    await stepOneGeneration(late, run);
    expect(run.output()).toMatch(/The queue is back/);

    // Checkpoints are 10 s apart.
    await setTimeout(10_000);
    await step(late, () => existsSync(path('ordeal', 'checkpoint')));
    expect(await run.stop('SIGKILL')).toBeNull();
    const abandoned = await keys();

    run = start([...command, '--resume']);
    await run.said(/Resuming with \d+ saved simulations[^]*Waiting for a worker/);
    expect(await run.stop('SIGINT')).toBe(130);
    expect(run.output()).toMatch(/Stopped. To continue, repeat the command with --out \S+ --resume\n$/);
    expect(abandoned).toEqual(expect.arrayContaining(await keys()));

    late.child.kill('SIGCONT');
    await start([...command, '--resume']).succeeded();
    expect(read('ordeal', 'posterior.csv')).toBe(read('paper', 'posterior.csv'));
    const lifetimes = async () => Promise.all((await keys()).map((key) => redis.client.pttl(key)));
    await until(async () => !(await lifetimes()).includes(-1), 10_000);
    await late.stop('SIGTERM');
    await redis.client.flushall();
  }, 400_000);

  test('workers of another version or back end refuse, and both sides say so', async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    cpSync(join(ROOT, 'dist'), path('other/dist'), { recursive: true });
    cpSync(join(ROOT, 'package.json'), path('other/package.json'));
    symlinkSync(join(ROOT, 'node_modules'), path('other/node_modules'));
    for (const name of readdirSync(path('other/dist')).filter((name) => name.endsWith('.js')))
      writeFileSync(path('other/dist', name), read('other/dist', name).replaceAll(`"${version}"`, '"0.0.1"'));

    const run = start([...infer('paper', 'refused'), '--backend', 'wasm']);
    await run.said(/Waiting for a worker/);
    const old = await startWorker(['--idle-exit', 1], { script: path('other/dist/spicule.js') });
    await run.said(/Worker \S+ refuses this run. The run has Spicule .* the worker has 0\.0\.1/);
    await old.said(/Refusing run \w+\. The run has Spicule .* the worker has 0\.0\.1/);
    const plain = await startWorker(['--idle-exit', 1, '--backend', 'cpu']);
    await run.said(/refuses this run. The run has --backend wasm, and the worker has --backend cpu/);
    await Promise.all([old.succeeded(), plain.succeeded()]);
    await run.stop('SIGINT');
    expect(await keys()).toEqual([]);
  });

  test.each([
    ['a wrong password', { SPICULE_QUEUE_PASSWORD: 'mistyped-secret' }, /refused the password/],
    ['no password', {}, /wants a password.\nSet SPICULE_QUEUE_PASSWORD/],
    ['an unknown certificate', { NODE_EXTRA_CA_CERTS: '' }, /failed the TLS check/],
  ])('%s ends the command before it makes a folder', async (_, env, message) => {
    const run = start(infer('paper', 'never'), { env: { ...env, SPICULE_DEBUG: '1' } });
    expect(await run.ended).toBe(2);
    expect(run.output()).toMatch(message);
    expect(run.output()).not.toContain('mistyped');
    expect(existsSync(path('never'))).toBe(false);
  });
});
