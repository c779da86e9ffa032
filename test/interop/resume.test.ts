import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { range } from '@spicule/numerics';
import { leavePanelsBlank, scratchFolder, spicule, startSpicule } from '../support/cli';
import { PAPER, TWO_PARAMETERS } from '../support/tiny-run';
import { THOROUGH } from './peers';

const KILLS = 20;
leavePanelsBlank();
const folder = scratchFolder();

// Needs no peer, but is too slow for `npm test`.
test('a run that is killed at 20 moments, and resumed each time, gives the same posterior.csv', async () => {
  const table = join(folder, 'spectra.csv');
  spicule('simulate', ...PAPER, '--profiles', 40, '--heights', '5,7', '--out', table);
  const run = (out) => [
    'infer',
    table,
    ...PAPER,
    '--out',
    join(folder, out),
    '--max-simulations',
    800,
    '--particles',
    400,
    '--source-function',
    'surrogate',
    ...(THOROUGH ? [] : TWO_PARAMETERS),
  ];
  const startedMs = performance.now();
  expect(spicule(...run('whole')).status).toBe(0);
  const durationMs = performance.now() - startedMs;

  let killed = 0;
  for (const moment of range(KILLS)) {
    // Each folder is killed five times, ever later, and the four folders' moments interleave.
    const out = `killed-${moment % 4}`;
    const { child, ended } = startSpicule(...run(out), '--resume');
    await Promise.race([ended, setTimeout((durationMs * (moment + 0.5)) / KILLS)]);
    child.kill('SIGKILL');
    const { signal, status } = await ended;
    if (signal) killed++;
    else expect(status).toBe(0);
  }
  expect(killed).toBeGreaterThan(KILLS / 2);
  for (const out of range(4).map((k) => `killed-${k}`)) {
    expect(spicule(...run(out), '--resume').status).toBe(0);
    expect(readFileSync(join(folder, out, 'posterior.csv'), 'utf8')).toBe(
      readFileSync(join(folder, 'whole/posterior.csv'), 'utf8'),
    );
  }
}, 600_000);
