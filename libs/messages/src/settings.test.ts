import { setting, withFlags } from './settings';

test.each([
  [setting('maxSimulations'), '`maxSimulations`', '--max-simulations'],
  [setting('backend', 'wasm'), '`backend: wasm`', '--backend wasm'],
  [setting('rows', 'false'), '`rows: false`', '--no-rows'],
  [setting('priors', 'sway=0:30'), '`priors: sway=0:30`', '--prior sway=0:30'],
  [setting('out', "Ann's run"), "`out: Ann's run`", `--out 'Ann'\\''s run'`],
])('%s reads as a key to a script, and as a flag at a shell', (mention, key, flag) => {
  expect(mention).toBe(key);
  expect(withFlags(`Give ${mention}.`)).toBe(`Give ${flag}.`);
});

test('other quoted words stay as they are', () => {
  const message = 'Run `spicule doctor`, or `nvidia-smi`.';
  expect(withFlags(message)).toBe(message);
});
