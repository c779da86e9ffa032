// Needs no peer, but is too slow for `npm test`.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { sha256 } from '@spicule/runs';
import { ROOT, scratchFolder } from '../support/cli';
import { examples } from '../support/docs';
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

test("a script's survey, killed and resumed, ends with the command's files (POSIX)", async () => {
  const inputs = [1, 2].map((k) => at(`table${k}.csv`));
  const table = readFileSync(join(FIXTURES, 'run-v1/observation.csv'), 'utf8');
  inputs.forEach((path, k) => writeFileSync(path, table.replace(/^(3\.5,[^,]*),[^,]*/m, `$1,${k}`)));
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
  expect(spawnSync(...node)).toMatchObject({ stdout: 'table1 done,table2 done\n', stderr: '' });

  succeed('survey', ...inputs, '--out', at('commanded'), ...QUICK);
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
