// One small survey, by the command and by a script. It needs no peer, but is too slow for `npm test`.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { sha256 } from '@spicule/runs';
import { ROOT, scratchFolder, spicule } from '../support/cli';
import { examples } from '../support/docs';
import { surveyTable } from '../support/survey';
import { FIXED, succeed, TWO_PARAMETERS } from '../support/tiny-run';
import { until } from '../support/until';

const FIXTURES = join(__dirname, '../e2e/fixtures');
const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const QUICK = [
  '--method',
  'paper',
  '--max-simulations',
  60,
  '--particles',
  30,
  '--workers',
  1,
  ...TWO_PARAMETERS,
];

const inputs = at('data');
const command = ['survey', inputs, '--out', at('commanded'), ...QUICK];

let progress: string;
beforeAll(() => {
  mkdirSync(inputs);
  const table = readFileSync(join(FIXTURES, 'run-v1/observation.csv'), 'utf8');
  for (const k of [1, 2])
    writeFileSync(at(`data/table${k}.csv`), table.replace(/^(3\.5,[^,]*),[^,]*/m, `$1,${k}`));
  writeFileSync(at('data/void.fits'), '');
  progress = succeed(...command).stderr;
});

test('a survey fits what it can, says why the rest failed, and keeps to its settings', () => {
  expect(progress).toMatch('2 done, 1 failed, 0 left');
  const [first, , empty] = surveyTable(at('commanded'));
  const summary = at('commanded/table1/summary.json');
  const { density } = JSON.parse(readFileSync(summary, 'utf8')).parameters;
  expect(empty).toMatchObject({
    status: 'failed',
    cause: expect.stringMatching('is empty'),
    density_mean: '',
  });
  expect(first).toMatchObject({
    status: 'done',
    density_mean: `${density.mean}`,
    density_sd: `${density.sd}`,
  });

  const writtenMs = statSync(summary).mtimeMs;
  const { status, stderr } = spicule(...command, '--seed', 2);
  expect([status, stderr]).toEqual([2, expect.stringMatching('other settings: seed was 1 and is 2')]);
  expect(statSync(summary).mtimeMs).toBe(writtenMs);
});

test("a script's survey, killed and resumed, ends with the command's files (POSIX)", async () => {
  const settings = { method: 'paper', maxSimulations: 60, particles: 30, workers: 1, priors: FIXED };
  const script = `import { survey } from 'spicule';
    const rows = await survey(${JSON.stringify(inputs)}, ${JSON.stringify({ ...settings, out: at('scripted') })});
    console.log(rows.map(({ name, status }) => name + ' ' + status).join());`;
  const node = [
    process.execPath,
    ['--input-type=module', '--eval', script],
    { cwd: ROOT, encoding: 'utf8' },
  ] as const;

  const killed = spawn(...node);
  await until(() => killed.exitCode !== null || existsSync(at('scripted/table1/summary.json')));
  killed.kill('SIGKILL');
  await once(killed, 'exit');
  expect(existsSync(at('scripted/survey.csv'))).toBe(false);
  expect(spawnSync(...node)).toMatchObject({ stdout: 'table1 done,table2 done,void failed\n', stderr: '' });

  // A run states how long it took, and HDF5 when it was written. The list of files has the checksums of both.
  const timeless = (name: string, path: string) =>
    /\.nc$|spicule-files/.test(name)
      ? statSync(path).size > 0
      : readFileSync(path, 'utf8').replace(/"seconds": [\d.]+|; \d+ s<\/dd>/, '');
  const filesIn = (out: string) =>
    readdirSync(at(out), { recursive: true })
      .filter((name) => statSync(at(out, name)).isFile())
      .sort()
      .map((name) => [name, sha256(String(timeless(name, at(out, name))))]);
  expect(filesIn('scripted')).toEqual(filesIn('commanded'));
  expect(readFileSync(at('scripted/table1/report.html'), 'utf8')).not.toContain(folder);
});

test("the manual's survey runs", () => {
  const library = JSON.stringify(pathToFileURL(join(ROOT, 'dist/library.js')));
  const input = examples('library.md', 'js')[1].replace("'spicule'", library);
  expect(
    spawnSync(process.execPath, ['--input-type=module'], { cwd: folder, input, encoding: 'utf8' }),
  ).toMatchObject({
    stdout: expect.stringMatching(/^density-0.5 done \d.*\ndensity-2 done \d/),
    stderr: '',
  });
});
