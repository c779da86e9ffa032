import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { leavePanelsBlank, scratchFolder, spicule } from '../support/cli';
import { LEAST_BUDGET, PAPER, succeed, TWO_PARAMETERS } from '../support/tiny-run';

leavePanelsBlank();
const folder = scratchFolder();
const read = (...path) => readFileSync(join(folder, ...path), 'utf8');

const TWIN = `export default ({ law }) => [
  law({
    name: 'wobble',
    parameters: { wobble: { words: 'Wobble <b>', unit: 'km/s', limits: [0, 100], example: 0 } },
    act: ({ sidewaysKms, forwardKms }, { normal }, { wobble }) => ({
      sidewaysKms: sidewaysKms.plus(wobble.times(normal())),
      forwardKms: forwardKms.plus(wobble.times(normal())),
    }),
  }),
];
console.log('This is no part of a table.');`;

/** A model file and its module, away from the working folder. */
function modelWith(module: string): string {
  mkdirSync(join(folder, 'my models'), { recursive: true });
  writeFileSync(join(folder, 'my models', 'mine.mjs'), module);
  writeFileSync(join(folder, 'my models', 'mine.json'), '{ "parts": ["mine.mjs"] }');
  return join(folder, 'my models', 'mine.json');
}

test("a user's law gives its twin's spectra, is fitted, and its run opens without the module", () => {
  const [model, view] = [modelWith(TWIN), ['--profiles', 12, '--heights', '5,7', '--out', '-']];
  const { stdout } = succeed('simulate', '--model', model, '--theta', 'wobble=15', ...view);
  expect(stdout).toBe(succeed('simulate', ...PAPER, '--theta', 'sway=15', ...view).stdout);

  const [table, out] = [join(folder, 'spectra.csv'), join(folder, 'run')];
  writeFileSync(table, stdout);
  const fit = ['--prior', 'wobble=0:30', ...TWO_PARAMETERS, ...LEAST_BUDGET, '--workers', 1];
  succeed('infer', table, '--model', model, '--out', out, ...fit);
  expect(read('run', 'report.html')).toMatch(/<span class="unit">\(km[^<]*<\/span><code>wobble</);
  expect(JSON.parse(read('run', 'summary.json')).parameters.wobble.sd).toBeGreaterThan(0);

  for (const path of ['my models', 'run/report.html']) rmSync(join(folder, path), { recursive: true });
  writeFileSync(join(folder, 'stored.json'), JSON.stringify(JSON.parse(read('run', 'run.json')).model));
  expect(
    succeed('simulate', '--model', join(folder, 'stored.json'), '--theta', 'wobble=15', ...view).stdout,
  ).toBe(stdout);
  succeed('report', out);
  expect(read('run', 'report.html')).toMatch(/Wobble &(lt|#60);b/);
});

test.each([
  [
    TWIN.replace('wobble.times(normal())', 'wobble * normal()'),
    /mine\.mjs, line 6, in the law "wobble": .*a\.times\(b\)/,
  ],
  [TWIN.replace("'wobble',", "'wobble'"), /mine\.mjs, line 4: Unexpected identifier/],
  [TWIN.replace("'wobble'", "'sway'"), /mine\.mjs, in the law "sway": The name "sway" is taken/],
])('a mistaken module exits 2, and names its file, the part and the cause (%#)', (module, message) => {
  const { status, stderr } = spicule('simulate', '--model', modelWith(module), '--out', '-');
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
});
