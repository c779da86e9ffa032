import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder, SPICULE } from '../support/cli';
import { PAPER, succeed, TWO_PARAMETERS } from '../support/tiny-run';

const folder = scratchFolder();
const limited = (...args) =>
  spawnSync('sh', ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', process.execPath, ...args.map(String)], {
    cwd: ROOT,
    encoding: 'utf8',
  });

(process.platform === 'linux' ? describe : describe.skip)('under ulimit -v', () => {
  test('a run with two workers gives the usual posterior, and a wrong call its usual status', () => {
    const table = join(folder, 'spectra.csv');
    succeed('simulate', ...PAPER, '--profiles', 12, '--heights', '5,7', '--out', table);
    const infer = (out) => [
      'infer',
      table,
      ...PAPER,
      '--out',
      join(folder, out),
      '--max-simulations',
      200,
      '--particles',
      100,
      ...TWO_PARAMETERS,
    ];
    succeed(...infer('free'), '--workers', 1);
    expect(limited(SPICULE, ...infer('limited'), '--workers', 2)).toMatchObject({ status: 0 });
    const [free, bound] = ['free', 'limited'].map((out) =>
      readFileSync(join(folder, out, 'posterior.csv'), 'utf8'),
    );
    expect(bound).toBe(free);
    expect(limited(SPICULE, 'infer').status).toBe(2);
  });

  test('the library, which cannot restart its script, names the limit and the remedy', () => {
    const { stderr } = limited('-e', "import('spicule').then(({ simulate }) => simulate({ profiles: 2 }))");
    expect(stderr).toMatch(/8\.2 GB of addresses \(ulimit -v\)\.\n.*--disable-wasm-trap-handler/);
  });
});
