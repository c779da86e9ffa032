// Installs the working tree into a project, outside the checkout. It needs the npm registry.
// npm packs a git URL as it does a tarball, which manual.test.ts installs.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, scratchFolder } from '../support/cli';
import { examples } from '../support/docs';
import { TINY, TWO_PARAMETERS, writeRaster } from '../support/tiny-run';
import { copyTree, OUTSIDE_NPM } from '../support/tree';

const scratch = scratchFolder();
const source = join(scratch, 'source');
const run = (cwd: string, command: string, ...args: (string | number)[]) =>
  execFileSync(command, args.map(String), { cwd, env: OUTSIDE_NPM, encoding: 'utf8', stdio: 'pipe' });

// A copy, because packing builds anew, and other tests are using dist/.
beforeAll(() => {
  copyTree(source);
  run(source, 'git', 'init');
  run(source, 'git', 'add', '.');
  run(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Copy');
});

function installAndInfer(name: string, from: string) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', from);
  writeRaster(join(project, 'raster.fits'));
  const bin = (command: string) => join(project, 'node_modules/.bin', command);
  // Two workers, so that the threads' own file must be found too.
  expect(
    run(
      project,
      bin('spicule'),
      'infer',
      'raster.fits',
      '--out',
      'run',
      ...TINY.slice(0, -2),
      ...TWO_PARAMETERS,
      '--workers',
      2,
    ),
  ).toMatch(/^200 simulations in/m);
  for (const file of ['posterior.csv', 'posterior.nc', 'report.html'])
    expect(existsSync(join(project, 'run', file))).toBe(true);
  expect(run(project, bin('spicule-train-surrogate'), '--version')).toMatch(/^\d+\.\d+/);
  expect(existsSync(join(project, 'node_modules/spicule/docs/configuration.schema.json'))).toBe(true);
  return project;
}

test("from a git URL, with types that fit the library's examples", () => {
  const project = installAndInfer('from-git', `git+${pathToFileURL(source).href}`);

  const wrong =
    "import { simulate } from 'spicule';\n// @ts-expect-error: there is no such noise\nawait simulate({ noise: 'loud' });";
  const files = [...examples('library.md', 'js'), wrong].map((code, i) => {
    writeFileSync(join(project, `example-${i}.ts`), code);
    return `example-${i}.ts`;
  });
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2022', '--types', 'spicule'];
  expect(run(project, join(ROOT, 'node_modules/.bin/tsc'), ...flags, ...files)).toBe('');
});
