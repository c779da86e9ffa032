// Follows the README, the tutorial and then every other page, in a copy of the tree. It needs the npm registry.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { gzipSync } from 'node:zlib';
/* eslint-disable @nx/enforce-module-boundaries -- test helpers are no part of the library's exports */
import { rasterBytes } from '../../libs/io/src/testing/raster-writer';
import { tarBytes } from '../../libs/io/src/testing/tar-writer';
/* eslint-enable @nx/enforce-module-boundaries */
import { version } from '../../package.json';
import { ROOT, scratchFolder } from '../support/cli';
import { codeBlocks, examples } from '../support/docs';
import { followCommands } from '../support/follow-commands';
import { LEAST_BUDGET, TWO_PARAMETERS } from '../support/tiny-run';
import { copyTree, OUTSIDE_NPM } from '../support/tree';
import { compileTables, describeWith, PYTHON } from './peers';

const scratch = scratchFolder();
const [clone, prefix, data] = ['clone', 'prefix', 'data'].map((name) => join(scratch, name));
const env = {
  ...OUTSIDE_NPM,
  npm_config_prefix: prefix,
  npm_config_prefer_offline: 'true',
  PATH: join(prefix, 'bin') + delimiter + process.env.PATH,
};
const raster = rasterBytes({ exposures: 24, timeS: (i) => 150 * i, seed: 1 });

/** The only changes: small budgets, the priors in $FIXED, and no `npm test`, since .ci/run has run it. */
const PRELUDE = `set -euo pipefail
spicule() {
  case $1 in
    infer | compare | survey) command spicule "$@" ${LEAST_BUDGET.join(' ')} --workers 1 $FIXED ;;
    sensitivity) command spicule "$@" --workers 1 ;;
    calibrate) command spicule calibrate "$2" --trials 1 ;;
    *) command spicule "$@" ;;
  esac
}
npm() {
  case $1 in
    start) command npm "$@" -- ${LEAST_BUDGET.join(' ')} --workers 1 ;;
    test) grep -q '^step npm test' .ci/run ;;
    *) command npm "$@" ;;
  esac
}
`;

/** Runs each block of a page, and gives all that they print. Blocks of text show output. */
function follow(page: string, cwd: string, fixed: string[] = []): string {
  const printed = codeBlocks(page).map(({ language, code }) => {
    if (language === 'text') return '';
    const command = { sh: ['bash', '-c', PRELUDE + code], python: [PYTHON, '-c', code] }[language];
    if (!command) throw new Error(`${page} has a block of ${language}, which this test cannot run.`);
    const { status, stdout, stderr } = spawnSync(command[0], command.slice(1), {
      cwd,
      env: { ...env, FIXED: fixed.join(' ') },
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`In ${page},\n${code}gave ${status}:\n${stderr}`);
    return stdout;
  });
  return printed.join('');
}

/** The files in the folder `run` that a page speaks of, and that are not there. */
function missingResults(page: string, cwd: string): string[] {
  const named = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/`(run\/[\w./-]+)`/g)];
  expect(named.length).toBeGreaterThan(0);
  return named.map(([, path]) => path).filter((path) => !existsSync(join(cwd, path)));
}

describeWith(['python', 'latex'], 'a newcomer', () => {
  test('installs and runs Spicule as the README says', () => {
    copyTree(clone);
    const commands = codeBlocks('README.md').map(({ code }) => code);
    for (const [name] of commands.join().matchAll(/[\w-]+\.fits/g)) writeFileSync(join(clone, name), raster);
    // Both fits end, though the budget of this test is too small for a result.
    expect(follow('README.md', clone)).toMatch(/^200 simulations in[^]*^200 simulations in/m);
    expect(missingResults('README.md', clone)).toEqual([]);
    expect(execFileSync(join(prefix, 'bin/spicule'), ['--version'], { encoding: 'utf8' })).toContain(version);
  }, 900_000);

  test('goes on through the tutorial to a paragraph', () => {
    const name = 'iris_l2_20160221_122900_0000000000_raster';
    const archive = tarBytes([{ path: `${name}_t000_r00000.fits`, content: raster }]);
    mkdirSync(data);
    writeFileSync(join(data, `${name}.tar.gz`), gzipSync(archive));
    mkdirSync(join(data, 'quiet'));
    const quiet = rasterBytes({
      exposures: 12,
      limbDeg: 90,
      rollDeg: 90,
      seed: 2,
      primary: { STARTOBS: '2016-02-23T08:00:00.000' },
    });
    writeFileSync(
      join(data, 'quiet/quiet_raster.tar.gz'),
      gzipSync(tarBytes([{ path: 'quiet_raster_t000_r00000.fits', content: quiet }])),
    );
    const printed = follow('docs/tutorial.md', data, TWO_PARAMETERS);
    const { parameters, quote } = JSON.parse(readFileSync(join(data, 'run/summary.json'), 'utf8'));
    const { kind, limit = parameters.density.q50 } = quote.density;
    const number = Number(limit.toPrecision(3));
    const words = {
      value: number,
      'upper-limit': `below ${number}`,
      'lower-limit': `above ${number}`,
      prior: 'not',
    };
    expect(printed).toContain(`The surface density is ${words[kind]} `);
    expect(missingResults('docs/tutorial.md', data)).toEqual([]);
    expect(existsSync(join(data, 'spectra.svg'))).toBe(true);
    expect(printed).toMatch(
      /latitude -8[\d.]+ degrees on 2016-02-21,\nfrom 12:29 to 13:26 UT.*\nwith exposures of 5.4 s every 150 s/,
    );
    expect(printed).toMatch(/shift in sd +wider +narrower +first-half +second-half +no-lowest +no-highest/);
    expect(printed).toMatch(/In run, against quiet-run, the|run and quiet-run show no clear/);
    const spectraIn = (run: string) =>
      readFileSync(join(data, run, 'observation.csv'), 'utf8').match(/^\d.*/gm);
    expect([...spectraIn('tests/first-half'), ...spectraIn('tests/second-half')].sort()).toEqual(
      spectraIn('run').sort(),
    );
    expect(compileTables(data, ['run', 'quiet-run', 'tests', 'both', 'run-models'])).not.toMatch(
      /Overfull|Missing character/,
    );
    const inOwnStyle = examples('python.md', 'python').filter((code) => !/arviz|data\./.test(code));
    execFileSync(PYTHON, ['-c', inOwnStyle.join('\n')], { cwd: data, env: { ...env, MPLBACKEND: 'agg' } });
    for (const name of ['corner.pdf', 'fit.pdf']) expect(existsSync(join(data, name))).toBe(true);

    const [{ code }] = codeBlocks('docs/tutorial.md').filter(({ language }) => language === 'python');
    const combined = execFileSync(PYTHON, ['-c', code.replace('Path("run")', 'Path("run-models")')], {
      cwd: data,
      encoding: 'utf8',
    });
    expect(combined).toMatch(/with the weights .*\d\.\d\d for extended/);
  }, 900_000);
});

/** The tutorial has the commands of contrast.md. Those of the other two install peers, which .ci/run does. */
const FOLLOWED_ELSEWHERE = ['tutorial.md', 'contrast.md', 'backends.md', 'python.md'];

/** The files that a page's commands take for granted, and those that it shows. */
function stockFolder(page: string): string {
  const folder = join(scratch, page);
  const shown = [
    ...readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/Save it as `(.+?)`:\n\n```\w+\n(.+?)```/gs),
  ];
  const [configuration, model] = examples('configuration.md', 'json');
  const disc = rasterBytes({
    ...{ exposures: 5, rows: 100, seed: 1, middleArcsec: () => -200 },
    windows: [{ name: 'Mg II k 2796', firstA: 2794.85, pixels: 200 }],
  });
  const files = {
    ...Object.fromEntries(shown.map(([, name, content]) => [name, content])),
    ...{ 'raster.fits': raster, 'rasters/raster.fits': raster, 'data/raster.fits': raster },
    'disc/disc.tar.gz': gzipSync(tarBytes([{ path: 'disc_raster_t000_r00000.fits', content: disc }])),
    'limb.json': configuration,
    'swaying.json': model,
    'observations.txt': 'data\n',
    'points.csv': 'height_Mm,speed_kms,cosine,width_A\n3,40,0.5,0.05\n',
  };
  for (const name of ['rasters', 'data', 'disc', 'node_modules'])
    mkdirSync(join(folder, name), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  symlinkSync(join(prefix, 'lib/node_modules/spicule'), join(folder, 'node_modules/spicule'));
  if (['commands.md', 'report.md'].includes(page))
    cpSync(join(clone, 'run'), join(folder, 'run'), { recursive: true });
  return folder;
}

describeWith(['python', 'latex', 'rsvg', 'redis', 'tensorflow'], 'the installed package', () => {
  const commandsOf = (page: string) =>
    codeBlocks(`docs/${page}`).flatMap(({ language, code }) =>
      ['sh', 'bash'].includes(language) ? code : [],
    );
  const pages = readdirSync(join(ROOT, 'docs')).filter(
    (page) => page.endsWith('.md') && !FOLLOWED_ELSEWHERE.includes(page) && commandsOf(page).length > 0,
  );

  test.each(pages)(
    'runs the commands of %s',
    async (page) => {
      expect(await followCommands(commandsOf(page), stockFolder(page), env)).toBe('');
    },
    600_000,
  );

  test('has had the commands of contrast.md', () => {
    for (const command of commandsOf('contrast.md'))
      expect(commandsOf('tutorial.md').join('')).toContain(command);
  });

  test('runs the scripts of library.md', () => {
    const cwd = stockFolder('library.md');
    for (const input of examples('library.md', 'js'))
      expect(
        execFileSync(process.execPath, ['--input-type=module'], { input, cwd, encoding: 'utf8' }),
      ).toMatch(/\d/);
  }, 600_000);
});

test('CITATION.cff has the version of the package', () => {
  expect(readFileSync(join(ROOT, 'CITATION.cff'), 'utf8')).toContain(`\nversion: ${version}\n`);
});
