import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { priorDraws } from '@spicule/inference';
import { seedKey } from '@spicule/numerics';
import { scratchFolder, spicule } from '../support/cli';
import { PAPER } from '../support/tiny-run';
import { disagreements, EXAMPLE, FALC, HEIGHTS_MM, NAMES, parse, reference } from './oracle';
import { compileOracle, describeWith, THOROUGH } from './peers';

const folder = scratchFolder();

describeWith(['cc'], 'simulate against the reference simulator', () => {
  let oracle;
  beforeAll(() => (oracle = compileOracle(folder)));

  function check(theta, { heights = HEIGHTS_MM, illumination = FALC, work = 1.5e7 } = {}) {
    const theirs = reference(oracle, theta, { heights, illumination, work });
    const ours = spicule(
      ...['simulate', ...PAPER, '--out', '-', '--noise', 'none', '--profiles', 3 * theirs[0].length],
      ...['--theta', NAMES.map((name, i) => `${name}=${theta[i]}`).join(), '--illumination', illumination],
      ...['--heights', heights.map((height) => `${height}Mm`).join()],
    );
    expect(ours.status).toBe(0);
    expect(disagreements(theirs, parse(ours.stdout, heights.length))).toEqual([]);
  }

  test('the example', () => check(EXAMPLE, { work: 4e7 }));
  test('other heights', () => check(EXAMPLE, { heights: [2.05, 2.6, 5.5, 5.6, 11] }));
  test('narrow lines', () => check([0.5, 2, 2, 3, 20, 0.006, 1, 3, 0.4]));
  test('an opaque forest', () => check([2, 4, 2, 2, 10, 0.05, 8, 3, 0.6]));
  test('rays that only graze', () => check([3, 0.2, 8, 4, 12, 0.05, 1, 0.6, 0.7]));

  test('another illumination', () => {
    const path = join(folder, 'lopsided.csv');
    const lines = readFileSync(FALC, 'utf8')
      .trim()
      .split('\n')
      .filter((line) => line[0] !== '#');
    // Brighter in the red and at the limb, so that a wrong sign of the Doppler shift would show.
    const rows = lines.slice(1).map((line) => {
      const [wavelength, ...values] = line.split(',').map(Number);
      return [
        wavelength,
        ...values.map((value, m) => value * (1.5 + Math.tanh(4 * (wavelength - 2796.35))) * (2 - m / 10)),
      ].join();
    });
    writeFileSync(path, `${[lines[0], ...rows].join('\n')}\n`);
    check(EXAMPLE, { illumination: path });
  });

  const draws = priorDraws(20, seedKey(1)).slice(0, THOROUGH ? 20 : 8);
  test.each(draws.map((draw, i) => [i, NAMES.map((name) => draw[name])]))('prior draw %i', (_, theta) =>
    check(theta),
  );

  test('the comparison notices a fault of 6%', () => {
    const run = (seed) =>
      parse(
        execFileSync(oracle, [FALC, '150', seed, '3.3,4.73', EXAMPLE.join()], {
          encoding: 'utf8',
          stdio: 'pipe',
        }),
        2,
      );
    const brighter = run('2').map((profiles) =>
      profiles.map((profile) => profile.map((value) => 1.06 * value)),
    );
    expect(disagreements(run('1'), brighter).join()).toContain('mean at height 0');
  });
});
