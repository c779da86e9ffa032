import { spawnSync } from 'node:child_process';
import { ROOT } from '../support/cli';
import { examples } from '../support/docs';
import { succeed } from '../support/tiny-run';

/** Runs a module that imports the built package by its name, and gives the value of an expression after it. */
function evaluate(code: string, expression: string) {
  const input = `${code}\nconsole.log(JSON.stringify(${expression}));`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
    cwd: ROOT,
    input,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  expect(stderr).toBe('');
  return JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
}

const [spicules, , straightLine, ...others] = examples('library.md', 'js');

test('the first example simulates what the command does, and infers from it', () => {
  const [profile, posterior] = evaluate(spicules, '[[...spectra.series[0].profiles[0]], posterior]');
  const table = succeed(
    'simulate',
    '--theta',
    'density=2',
    '--heights',
    '5,7',
    '--profiles',
    12,
    '--out',
    '-',
  ).stdout;
  expect(table).toContain(`,${profile.join(',')}\n`);
  expect(posterior.samples.tau0).toHaveLength(posterior.weights.length);
  expect(posterior.estimates.width).toMatchObject({ mean: 0.037, sd: 0 });
  expect(posterior.warnings.map(({ code }: { code: string }) => code)).toContain('stalled');
});

test('the last example finds the least-squares line', () => {
  expect(others).toEqual([]);
  const { estimates, ess, simulations, warnings } = evaluate(straightLine, 'posterior');
  const exact = { slope: [2, 0.1 / Math.sqrt(10)], intercept: [1, 0.1 / Math.sqrt(5)] };
  // The draws add one error, and the simulations that the likelihood is learnt from add another. The points lie off
  // their line, with χ² = 4, which multiplies any error in how the learnt noise correlates and changes.
  const error = Math.sqrt(1 / ess + (1 + 4) / simulations);
  for (const [name, [mean, sd]] of Object.entries(exact)) {
    expect(Math.abs(estimates[name].mean - mean) / sd).toBeLessThan(4 * error);
    expect(Math.abs(estimates[name].sd / sd - 1)).toBeLessThan(4 * error * Math.SQRT1_2);
  }
  expect(warnings).toEqual([]);
});

test('exports its functions, which refuse wrong calls', () => {
  const code = `import * as library from 'spicule';
    const { infer, sample, simulate } = library;
    const calls = [
      infer('a.csv', { maxSimulation: 10 }),
      infer('a.csv', { split: 30 }),
      infer({ wavelengthsA: [1, 2], series: [{ heightMm: 4, profiles: [[1]] }] }),
      simulate({ theta: { density: -1 } }),
      sample({ priors: { a: 1 }, simulator: () => [0], observed: [0] }),
    ];`;
  const [names, ...messages] = evaluate(
    code,
    '[Object.keys(library), ...await Promise.all(calls.map((call) => call.catch((error) => error.message)))]',
  );
  expect(names).toEqual([
    'calibrate',
    'compare',
    'contrast',
    'extract',
    'illumination',
    'infer',
    'planSurvey',
    'refit',
    'report',
    'sample',
    'sensitivity',
    'simulate',
    'survey',
  ]);
  expect(messages).toEqual(
    [
      /Did you mean "maxSimulations"/,
      /no option "split"/,
      /one value for each wavelength/,
      /density = -1/,
      /priors\.a: expected/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});
