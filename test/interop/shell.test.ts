// What a shell and a terminal do to a command, or leave undone.
import { spawnSync } from 'node:child_process';
import { existsSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { leavePanelsBlank, scratchFolder, SPICULE, spicule, startSpicule } from '../support/cli';
import { TINY, TWO_PARAMETERS, writeRaster } from '../support/tiny-run';

leavePanelsBlank();
const home = scratchFolder();
beforeAll(() => writeRaster(join(home, 'raster.fits')));

test('~ and patterns are expanded where no shell has done so', () => {
  const env = { ...process.env, HOME: home, USERPROFILE: home };
  const args = [SPICULE, 'extract', '~/*.fits', '--out=~/spectra.csv'];
  expect(spawnSync(process.execPath, args, { cwd: home, env }).status).toBe(0);
  expect([existsSync(join(home, 'spectra.csv')), existsSync(join(home, '~'))]).toEqual([true, false]);
});

test('a run whose output goes to no terminal, as under nohup, outlives a hang-up (POSIX)', async () => {
  writeFileSync(join(home, 'run.json'), '{ "inputs": ["*.fits"], "out": "run" }');
  const { child, said, ended } = startSpicule(
    'infer',
    '--config',
    join(home, 'run.json'),
    ...TINY,
    ...TWO_PARAMETERS,
  );
  await said(/note:/);
  const hangingUp = setInterval(() => child.kill('SIGHUP'), 100);
  // Node lets go of its handlers as it exits.
  await said(/Drawing/).finally(() => clearInterval(hangingUp));
  expect(await ended).toMatchObject({ status: 0 });
  expect(existsSync(join(home, 'run/posterior.csv'))).toBe(true);
});

test('a repeated list goes on, and any other repeated flag is refused', () => {
  const simulate = (flags: string) => spicule('simulate', '--out', '-', '--profiles', 1, ...flags.split(' '));
  const joined = simulate('--heights 5 --heights 7 --theta density=2 --theta width=0.05');
  expect(joined).toMatchObject({
    status: 0,
    stdout: simulate('--heights 5,7 --theta density=2,width=0.05').stdout,
  });
  expect(simulate('--profiles 2')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('both --profiles 1 and --profiles 2'),
  });
});

(existsSync('/dev/full') ? test : test.skip)('a full disk behind standard output is a plain error', () => {
  const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
  const { status, stderr } = spawnSync(process.execPath, [SPICULE, '--version'], { stdio, encoding: 'utf8' });
  expect([status, stderr]).toEqual([1, 'error: Cannot write to standard output: the disk is full.\n']);
});
