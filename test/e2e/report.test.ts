import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder, spicule } from '../support/cli';
import { PAPER, succeed } from '../support/tiny-run';

const folder = scratchFolder();
const [table, run] = [join(folder, 'spectra.csv'), join(folder, 'run')];
const read = (name: string) => readFileSync(join(run, name), 'utf8');

beforeAll(() => succeed('simulate', ...PAPER, '--heights', 7, '--profiles', 12, '--out', table, '--plot'));

test('--plot draws beside the table, and takes no input for its file', () => {
  expect(readFileSync(join(folder, 'spectra.svg'), 'utf8')).toContain('h = 5.02 Mm, 12 profiles');
  const { status, stderr } = spicule('extract', table, '--out', join(folder, 'b.csv'), '--plot', table);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/Give --plot an \.svg file/)]);
});

test('a report that fails costs no results, and `report` makes up for it', () => {
  mkdirSync(run);
  writeFileSync(join(run, 'figures'), 'a file in the way');
  const fixed = [
    'mean_mu=0.25',
    'concentration_mu=4',
    'width=0.037',
    'sigma_r=0.57',
    'density=0.1:3',
  ].flatMap((prior) => ['--prior', prior]);
  const first = spicule(
    'infer',
    table,
    '--out',
    run,
    '--method',
    'paper',
    '--max-simulations',
    100,
    '--workers',
    1,
    ...fixed,
  );
  expect([first.status, first.stderr]).toEqual([
    1,
    expect.stringMatching(/The results are saved, but.*\n.*\n.*spicule report/),
  ]);
  expect(first.stdout).toMatch(/^width +0.037 +fixed/m);

  rmSync(join(run, 'figures'));
  succeed('report', run);
  expect(read('report.html')).toContain('The run did not converge');
  expect(read('figures/marginals.svg')).toContain('Surface density');
  expect(read('figures/marginals.svg')).not.toContain('Doppler width');
  expect(read('results.tex')).toMatch(/Doppler width.*\$0.037\$ & fixed/);
  expect(existsSync(join(run, 'posterior.nc'))).toBe(true);
});

test.each(['spicule', 'spicule-train-surrogate'])(
  '%s, bare and with an open pipe for input, prints help',
  async (name) => {
    const child = spawn(process.execPath, [join(ROOT, `dist/${name}.js`)]);
    const [[output], [status]] = await Promise.all([once(child.stdout, 'data'), once(child, 'exit')]);
    expect([status, String(output)]).toEqual([0, expect.stringContaining(`Usage: ${name} `)]);
  },
);
