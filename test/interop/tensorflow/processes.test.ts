// The pool behind --gpus, on TensorFlow. Without GPUs each process falls back to the processor, as `native` may.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { backgroundCommands } from '../../support/background';
import { leavePanelsBlank, scratchFolder, spicule } from '../../support/cli';
import { PAPER, succeed, TWO_PARAMETERS } from '../../support/tiny-run';
import { until } from '../../support/until';
import { describeWith } from '../peers';

leavePanelsBlank();
const folder = scratchFolder();
const background = backgroundCommands();
const read = (...names) => readFileSync(join(folder, ...names), 'utf8');
const infer = (out, backend = 'native') => [
  ...['infer', join(folder, 'spectra.csv'), '--out', join(folder, out), '--backend', backend],
  ...['--method', 'paper', '--particles', 60, '--max-simulations', 150, '--prior', 'density=0.05:0.5'],
  ...TWO_PARAMETERS,
];
/** Hides any real GPU, whose sums would not repeat. */
const NO_GPUS = { CUDA_VISIBLE_DEVICES: '98,99' };

describeWith(['tensorflow'], '--gpus on native', () => {
  beforeAll(() =>
    succeed(
      'simulate',
      ...PAPER,
      '--theta',
      'density=0.2',
      '--profiles',
      12,
      '--heights',
      '5,7',
      '--out',
      join(folder, 'spectra.csv'),
    ),
  );

  test('two processes, of which one is killed, give the bytes of a run without them', async () => {
    await background(infer('alone'), { env: NO_GPUS }).succeeded();
    const run = background([...infer('pool'), '--gpus', '0,1'], { env: NO_GPUS });
    await run.said(/2 processes, \d+ a second/);
    const processes = run.processes();
    const gpuOf = (pid) => /CUDA_VISIBLE_DEVICES=(\d+)/.exec(readFileSync(`/proc/${pid}/environ`, 'utf8'))[1];
    expect(processes.map(gpuOf).sort()).toEqual(['98', '99']);
    process.kill(processes[0], 'SIGKILL');
    await until(() => run.processes().some((pid) => !processes.includes(pid)));
    await run.succeeded();
    expect(read('pool', 'posterior.csv')).toBe(read('alone', 'posterior.csv'));
    expect(JSON.parse(read('pool', 'run.json'))).toMatchObject({
      backend: 'native',
      workers: 2,
      repeatable: true,
    });
  });

  test('a back end that uses no CUDA device is refused', () => {
    const { status, stderr } = spicule(...infer('never', 'wasm'), '--gpus', '0');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/--gpus chooses among CUDA devices/)]);
  });
});
