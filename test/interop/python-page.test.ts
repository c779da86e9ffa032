import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { leavePanelsBlank, scratchFolder } from '../support/cli';
import { examples } from '../support/docs';
import { succeed, TINY, writeRaster } from '../support/tiny-run';
import { CURRENT_PYTHON, describeWith, PYTHON } from './peers';

leavePanelsBlank();
const folder = scratchFolder();
const blocks = examples('python.md', 'python');
const forOldArviz = blocks.filter((code) => code.startsWith('# ArviZ 0.x'));
const forNewArviz = blocks.filter((code) => !forOldArviz.includes(code));

beforeAll(() => {
  writeRaster(join(folder, 'raster.fits'));
  succeed('infer', join(folder, 'raster.fits'), '--out', join(folder, 'run'), ...TINY);
});

function follow(python: string, code: string[], arviz: RegExp) {
  rmSync(join(folder, 'corner.pdf'), { force: true });
  const printed = execFileSync(python, ['-c', `${code.join('\n')}\nprint(az.__version__, mean_density)`], {
    cwd: folder,
    env: { ...process.env, MPLBACKEND: 'agg' },
    encoding: 'utf8',
    stdio: 'pipe',
  });
  const [version, density] = printed.trim().split('\n').at(-1).split(' ');
  const summary = JSON.parse(readFileSync(join(folder, 'run/summary.json'), 'utf8'));
  expect(version).toMatch(arviz);
  expect(Number(density)).toBeCloseTo(summary.parameters.density.mean, 10);
  expect(statSync(join(folder, 'corner.pdf')).size).toBeGreaterThan(1000);
}

describeWith(['currentPython'], 'docs/python.md on a current Python', () => {
  test('runs as it stands', () => follow(CURRENT_PYTHON, forNewArviz, /^[1-9]/));
});

describeWith(['python'], 'docs/python.md with ArviZ 0.x', () => {
  test('runs with its first example replaced', () => {
    follow(PYTHON, [...forOldArviz, ...forNewArviz.slice(1)], /^0\./);
  });
});
