import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { priorDraws } from '@spicule/inference';
import { clamp, mean, range, seedKey, standardDeviation, sum } from '@spicule/numerics';
import { scratchFolder, spicule } from '../support/cli';
import { compileOracle, describeWith, SHARED } from './peers';

const NAMES = [
  'density',
  'alpha_mu',
  'beta_mu',
  'alpha_v',
  'beta_v',
  'width',
  'opacity',
  'sigma_l',
  'sigma_r',
];
const EXAMPLE = [1, 1, 3, 5.5, 16.5, 0.037, 0.22, 3.2, 0.57];
const HEIGHTS_MM = [3.3, 4.73, 6.17, 7.67, 9.11];
const FALC = join(SHARED, 'data/falc-mgk-rh.csv');
const TOLERANCE = 0.03;
/** In standard errors, for about 12,000 comparisons. */
const SIGMAS = 4.5;
const folder = scratchFolder();

/** [height][profile][pixel] */
function parse(text, heights) {
  const [header, ...rows] = text
    .trim()
    .split('\n')
    .filter((line) => line[0] !== '#');
  const first = header.split(',').findIndex((name) => Number(name) > 0);
  const profiles = rows.map((row) => row.split(',').slice(first).map(Number));
  const count = profiles.length / heights;
  return range(heights).map((h) => profiles.slice(h * count, (h + 1) * count));
}

/** Lists the statistics whose means differ by more than the tolerance plus the sampling error. */
function disagreements(theirs, ours) {
  const found = [];
  const compare = (name, [a, b], allowed) => {
    const error = standardDeviation([...a, ...b]) * Math.sqrt(1 / a.length + 1 / b.length);
    if (Math.abs(mean(a) - mean(b)) > allowed(mean(a)) + SIGMAS * error)
      found.push(`${name}: ${mean(b)} for ${mean(a)} ± ${error}`);
  };
  const totals = theirs.map((_, h) => [theirs, ours].map((all) => all[h].map(sum)));
  const centred = totals.map((pair) => pair.map((values) => values.map((value) => value - mean(values))));
  totals.forEach((pair, h) => {
    compare(`mean at height ${h}`, pair, (value) => TOLERANCE * value);
    compare(
      `variance at height ${h}`,
      centred[h].map((values) => values.map((value) => value ** 2)),
      (value) => 2 * TOLERANCE * value,
    );
    const pixels = range(79).map((p) => [theirs, ours].map((all) => all[h].map((profile) => profile[p])));
    const peak = Math.max(...pixels.map(([a]) => mean(a)));
    // Far wings, below a thousandth of the peak, are cut off.
    pixels.forEach((values, p) =>
      compare(`pixel ${p} at height ${h}`, values, (value) => Math.max(TOLERANCE * value, 1e-3 * peak)),
    );
    if (h === 0) return;
    const products = [0, 1].map((side) =>
      centred[h][side].map((value, i) => value * centred[h - 1][side][i]),
    );
    const scale = standardDeviation(centred[h].flat()) * standardDeviation(centred[h - 1].flat());
    compare(
      `correlation of heights ${h - 1} and ${h}`,
      products,
      (value) => TOLERANCE * (scale + Math.abs(value)),
    );
  });
  return found;
}

describeWith(['shared', 'cc'], 'simulate against the reference simulator', () => {
  let oracle;
  beforeAll(() => (oracle = compileOracle(folder)));

  function check(
    theta,
    { heights = HEIGHTS_MM, illumination = FALC, work = 1.5e7, backend = 'wasm', more = 3 } = {},
  ) {
    // The reference needs a finer grid than its default for lines narrower than a pixel.
    const call = (profiles) =>
      [illumination, profiles, 1, heights.join(), theta.join(), theta[5] < 0.02 ? 8 : 2].map(String);
    const [, , , spicules, , ...hits] = spawnSync(oracle, call(2), { encoding: 'utf8' })
      .stderr.trim()
      .split(' ')
      .map(Number);
    const profiles = Math.round(clamp(work / (spicules + 10 * sum(hits)), 40, 1500));
    const theirs = execFileSync(oracle, call(profiles), {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      stdio: 'pipe',
    });
    const ours = spicule(
      ...[
        'simulate',
        '--out',
        '-',
        '--noise',
        'none',
        '--profiles',
        Math.round(more * profiles),
        '--backend',
        backend,
      ],
      ...['--theta', NAMES.map((name, i) => `${name}=${theta[i]}`).join(), '--illumination', illumination],
      ...['--heights', heights.map((height) => `${height}Mm`).join()],
    );
    expect(ours.status).toBe(0);
    expect(disagreements(parse(theirs, heights.length), parse(ours.stdout, heights.length))).toEqual([]);
  }

  test('the example', () => check(EXAMPLE, { work: 4e7 }));
  test('the example in plain tensor ops', () =>
    check(EXAMPLE, { heights: [4.73, 6.17, 7.67], backend: 'cpu', more: 0.1 }));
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

  test.each(priorDraws(20, seedKey(1)).map((draw, i) => [i, NAMES.map((name) => draw[name])]))(
    'prior draw %i',
    (_, theta) => check(theta),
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
