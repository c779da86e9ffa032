// Choosing a back end, on a machine that has only Node.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, SPICULE, spicule } from '../support/cli';

const folder = scratchFolder();

function withoutTensorflow(...args) {
  const env = { ...process.env, SPICULE_TENSORFLOW: join(folder, 'tensorflow') };
  return spawnSync(process.execPath, [SPICULE, ...args], { env, encoding: 'utf8' });
}

test.each([
  ['cuda', /no NVIDIA GPU with a driver|TensorFlow is not installed/],
  ['native', /TensorFlow is not installed in .*tensorflow/],
])('--backend %s exits 2 with the cause and the remedy, and writes nothing', (backend, cause) => {
  const out = join(folder, backend);
  const { status, stderr } = withoutTensorflow('demo', '--backend', backend, '--out', out);
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
  expect(stderr).toContain('spicule install-tensorflow');
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(existsSync(out)).toBe(false);
});

test('doctor says what works, why the rest does not, and what to install', () => {
  const { status, stdout } = withoutTensorflow('doctor');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^wasm +works +\S/m);
  expect(stdout).toMatch(/^cpu +works +\S/m);
  expect(stdout).toMatch(/^webgpu +(works|no) +\S/m);
  expect(stdout).toMatch(/^native +no +TensorFlow is not installed.*\n +Run `spicule install-tensorflow/m);
  expect(stdout).toContain('--backend auto takes wasm.');
});

test('bench reports its rate, and what it ran on', () => {
  const report = JSON.parse(
    spicule('bench', '--json', '--simulations', 6, '--profiles', 10, '--workers', 1).stdout,
  );
  expect(report).toMatchObject({ simulations: 6, simulationsPerSecond: 6 / report.seconds });
  expect(report).toMatchObject({
    backend: 'wasm',
    gpu: false,
    device: report.processor,
    node: process.version,
  });
});

test('a failed install-tensorflow names the cause, and leaves no binding', () => {
  const { status, stderr } = withoutTensorflow('install-tensorflow', '--python', join(folder, 'no-python'));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/could not be run|for Linux only/)]);
  expect(existsSync(join(folder, 'tensorflow/tfjs_binding.node'))).toBe(false);
});
