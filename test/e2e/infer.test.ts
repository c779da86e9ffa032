import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean, standardError, sum } from '@spicule/numerics';
import { leavePanelsBlank, scratchFolder, SPICULE, spicule, startSpicule } from '../support/cli';
import { csvRows } from '../support/survey';
import { PAPER } from '../support/tiny-run';

leavePanelsBlank();
const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const json = (...names) => JSON.parse(readFileSync(at(...names), 'utf8'));
const posteriorOf = (run) => readFileSync(at(run, 'posterior.csv'), 'utf8');
const TRUTH = { density: 0.4, width: 0.08, sigma_l: 2.5 };
/** Three free parameters, so that a few hundred simulations find them. */
const PRIORS = {
  mean_mu: 0.25,
  concentration_mu: 4,
  mean_speed: 50,
  concentration_v: 22,
  opacity: 0.22,
  sigma_r: 0.57,
  intensity_scale: 1,
  limb_offset: 0,
};
const small = (out, ...more) => [
  'infer',
  at('spectra.csv'),
  '--config',
  at('config.json'),
  '--out',
  at(out),
  ...more,
];

let first;
beforeAll(() => {
  const theta = Object.entries(TRUTH)
    .map((entry) => entry.join('='))
    .join();
  spicule(
    'simulate',
    ...PAPER,
    '--theta',
    theta,
    '--heights',
    '4.6,6.6',
    '--profiles',
    30,
    '--seed',
    5,
    '--out',
    at('spectra.csv'),
  );
  writeFileSync(
    at('config.json'),
    JSON.stringify({
      model: 'paper',
      priors: PRIORS,
      maxSimulations: 1000,
      particles: 1000,
      sourceFunction: 'surrogate',
    }),
  );
  first = spicule(...small('first', '--workers', 2));
});

test('a short run nears the truth, but presents no result', () => {
  expect(first.status).toBe(0);
  expect(first.stdout).toMatch(/^No result[^]*\[stalled\][^]*may be wrong/);
  expect(first.stdout).not.toMatch(/^width|These intervals/m);
  expect(readFileSync(at('first', 'report.html'), 'utf8')).toContain('<summary>The unfinished values');
  expect(first.stderr).toMatch(/Searching, round 2 · \d+%/);
  const { parameters, simulations, warnings } = json('first', 'summary.json');
  for (const [name, truth] of Object.entries(TRUTH)) {
    expect(Math.abs(parameters[name].mean - truth)).toBeLessThan(3.5 * parameters[name].sd);
    expect(parameters[name].sd).toBeLessThan(0.2 * truth);
  }
  expect(simulations).toBeLessThanOrEqual(1000);
  expect(warnings.map(({ code }) => code)).not.toContain('model-mismatch');
});

test('the files agree with each other, and nothing temporary stays', () => {
  const [header, ...rows] = posteriorOf('first')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => Number(row[header.indexOf(name)]));
  expect(header.slice(0, 12).join()).toBe(
    'weight,density,alpha_mu,beta_mu,alpha_v,beta_v,width,opacity,sigma_l,sigma_r,intensity_scale,limb_offset',
  );
  expect(sum(column('weight'))).toBeCloseTo(1, 12);
  expect(mean(column('temperature'), column('weight'))).toBeCloseTo(
    json('first', 'summary.json').derived.temperature.mean,
    6,
  );
  expect(json('first', 'run.json')).toMatchObject({
    formatVersion: 3,
    backend: 'wasm',
    seed: 1,
    method: 'guided',
    priors: PRIORS,
  });
  expect(readFileSync(at('first', 'observation.csv'), 'utf8')).toBe(readFileSync(at('spectra.csv'), 'utf8'));
  expect(readdirSync(at('first')).filter((name) => name.startsWith('.') || name === 'checkpoint')).toEqual(
    [],
  );
});

test("simulate --from gives spectra like the run's, of a population from its posterior", () => {
  const { stdout, stderr } = spicule(
    'simulate',
    '--from',
    at('first'),
    '--theta',
    'sigma_r=0.5701',
    '--out',
    '-',
  );
  const [, density] = /The population is density=([\d.]+),.*sigma_r=0.5701,/.exec(stderr);
  expect(csvRows(posteriorOf('first')).map((row) => Number(Number(row.density).toPrecision(5)))).toContain(
    Number(density),
  );
  const [made, seen] = [stdout, readFileSync(at('spectra.csv'), 'utf8')].map((text) =>
    text
      .trim()
      .split('\n')
      .map((line) => line.split(',')),
  );
  expect(made.map((row, i) => (i < 3 ? row : row.slice(0, 2)))).toEqual(
    seen.map((row, i) => (i < 3 ? row : row.slice(0, 2))),
  );
  const [ours, theirs] = [made, seen].map((rows) =>
    rows.slice(3, 33).map((row) => sum(row.slice(2).map(Number))),
  );
  expect(ours).not.toEqual(theirs);
  // The two means each have their error, and the posterior's draw has that of the second again.
  expect(Math.abs(mean(ours) - mean(theirs))).toBeLessThan(4 * Math.sqrt(3) * standardError(theirs));
});

test('a finished run is not overwritten unasked', () => {
  const before = posteriorOf('first');
  expect(spicule(...small('first', '--seed', 2))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/holds a finished run.*\n.*--overwrite/),
  });
  expect(posteriorOf('first')).toBe(before);
});

test('a run survives Ctrl-C, a rival, wrong resumes, a full disk and a kill, and ends the same with one worker (POSIX)', async () => {
  const run = (...more) => small('hard', '--workers', 1, ...more);
  const interrupted = startSpicule(...run());
  await interrupted.said(/round 2/);
  interrupted.child.kill('SIGSTOP');
  const rival = spicule(...run('--resume'));
  interrupted.child.kill('SIGINT');
  interrupted.child.kill('SIGCONT');
  expect(rival).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`in use by process ${interrupted.child.pid}`),
  });
  expect(await interrupted.ended).toMatchObject({ status: 130, stderr: expect.stringContaining('--resume') });

  expect(spicule(...run())).toMatchObject({ status: 2, stderr: expect.stringContaining('unfinished run') });
  const changed = spicule(...run('--resume', '--seed', 2, '--profiles', 20));
  expect(changed).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/seed was 1 and is 2; the spectra differ/),
  });

  // A limit on file size stands in for a full disk.
  const saved = readdirSync(at('hard', 'checkpoint'));
  const full = spawnSync(
    'sh',
    ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, SPICULE, ...run('--resume').map(String)],
    { encoding: 'utf8' },
  );
  expect(full).toMatchObject({ status: 1, stderr: expect.stringContaining('the disk is full') });
  expect(full.stderr).not.toMatch(/\n\s+at /);
  expect(readdirSync(at('hard', 'checkpoint'))).toEqual(saved);

  const killed = startSpicule(...run('--resume'));
  await killed.said(/round 3/);
  killed.child.kill('SIGKILL');
  await killed.ended;
  expect(spicule(...run('--resume'))).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/Resuming with \d+ saved/),
  });
  expect(posteriorOf('hard')).toBe(posteriorOf('first'));
});

test("the paper's method narrows the prior, and says that its budget ran out", () => {
  expect(spicule(...small('paper', '--method', 'paper', '--particles', 100)).status).toBe(0);
  const { parameters, warnings } = json('paper', 'summary.json');
  expect(Math.abs(parameters.width.mean - TRUTH.width)).toBeLessThan(3.5 * parameters.width.sd);
  expect(parameters.width.sd).toBeLessThan(0.2);
  expect(warnings.map(({ code }) => code)).toContain('stalled');
});

test('calibrate ranks fresh truths in whole runs', () => {
  expect(spicule('calibrate', at('first'), '--trials', 2).stdout).toMatch(/^width +\d+% +\d+% +\|/m);
  const { trials, coverage } = json('first', 'calibration.json');
  expect(trials[0].truth.width).not.toBe(trials[1].truth.width);
  for (const { coordinates } of trials) expect(Math.abs(coordinates.width.z)).toBeLessThan(4);
  expect(sum(coverage.all.ranks)).toBe(6);
});

test.each([
  [['infer', '--out', at('no')], /No input/],
  [['infer', at('missing.fits'), '--out', at('no')], /missing\.fits.*no such file/],
  [small('no', '--particles', 5), /too few for 3 parameters/],
  [small('no', '--backend', 'metal'), /no "metal" back end/],
  [small('no', '--method', 'fast'), /guided, paper/],
  [['simulate', ...PAPER, '--out', at('no'), '--heights', '1Mm'], /1 Mm is outside the model/],
  [['calibrate', folder], /not a run folder/],
])('a wrong call exits 2 with its cause, and writes nothing (%#)', (args, message) => {
  const { status, stderr } = spicule(...args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(existsSync(at('no'))).toBe(false);
});

test('costly priors are announced, and the advice to resume is fit for a shell (POSIX)', async () => {
  const priors = ['density=50:100', 'sigma_l=15:20', 'sigma_r=3:5'].flatMap((prior) => ['--prior', prior]);
  const { child, said, ended } = startSpicule(
    'infer',
    at('spectra.csv'),
    '--out',
    at('my run'),
    ...PAPER,
    '--workers',
    1,
    ...priors,
  );
  await said(/Searching/);
  child.kill('SIGTERM');
  const { status, stderr } = await ended;
  expect([status, stderr]).toEqual([
    143,
    expect.stringMatching(/times as crowded.*\n[^]*expect about \d+ (minutes|hours)/),
  ]);
  expect(stderr).toContain(`--out '${at('my run')}' --resume`);
});

test("a refit takes the run's spectra, settings and simulations, under the new prior", () => {
  const prior = ['--prior', 'mean_length=3.1+-0.01', '--max-simulations', 200, '--workers', 1];
  const { status, stderr } = spicule('refit', at('first'), '--out', at('refit'), ...prior);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/run's \d+ simulations are used again/)]);
  expect(json('refit', 'run.json').priors).toEqual({ ...PRIORS, mean_length: { value: 3.1, error: 0.01 } });
  const { mean: centre, sd } = json('refit', 'summary.json').derived.mean_length;
  expect(Math.abs(centre - 3.1)).toBeLessThan(0.01);
  expect(sd).toBeLessThan(0.012);
  expect(spicule('refit', at('first'), '--out', at('first'), '--overwrite').stderr).toContain(
    'overwrite an input',
  );
});
