// What is made from finished runs, here the stored ones of earlier releases.
import { cpSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, spicule } from '../support/cli';
import { expectNumbersOfFigures } from '../support/figure-numbers';
import { csvRows } from '../support/survey';
import { succeed } from '../support/tiny-run';

const FIXTURES = join(__dirname, 'fixtures');
const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const read = (...names) => readFileSync(at(...names), 'utf8');
const NAME = '=hole & 5%';

test('contrast sets a comparison against a run, keeps to the folder rule, and is drawn again after a move', () => {
  cpSync(join(FIXTURES, 'run-v1'), at('work/quiet'), { recursive: true });
  cpSync(join(FIXTURES, 'comparison-v1'), at('work', NAME), { recursive: true });
  const command = ['contrast', at('work/quiet'), at('work', NAME), '--out', at('work/both')];
  expect(succeed(...command).stdout).toMatch(/^density +[\d.]+ .* ratio[^]*Not every run can be trusted/m);
  const table = read('work/both/contrast.csv');
  const row = csvRows(table).find(({ quantity }) => quantity === 'density');
  const [quiet, hole] = ['quiet', NAME].map(
    (name) => JSON.parse(read('work', name, 'summary.json')).parameters.density.q50,
  );
  expect(row).toMatchObject({
    run: `'${NAME}`,
    reference_q50: `${quiet}`,
    run_q50: `${hole}`,
    calibration: 'separate',
  });
  expect([row.ratio_q05 < hole / quiet, hole / quiet < row.ratio_q95]).toEqual([true, true]);
  expect(read('work/both/results.tex')).toContain('=hole \\& 5\\%');
  expect(read('work/both/report.html')).not.toMatch(/NaN|undefined|hole & /);
  expectNumbersOfFigures(at('work/both'));
  expect(spicule(...command)).toMatchObject({ status: 2, stderr: expect.stringContaining('--overwrite') });

  renameSync(at('work'), at('moved'));
  rmSync(at('moved/both/contrast.csv'));
  succeed('report', at('moved/both'));
  expect(read('moved/both/contrast.csv')).toBe(table);
  expect(spicule('contrast', at('moved/quiet'), at('nowhere'), '--out', at('no')).stderr).toMatch(
    /nowhere is not a run folder/,
  );
  expect(existsSync(at('no'))).toBe(false);
});
