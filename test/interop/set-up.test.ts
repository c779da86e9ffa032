import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { leavePanelsBlank, ROOT, scratchFolder, SPICULE } from '../support/cli';
import { FIXED, succeed, writeRaster } from '../support/tiny-run';
import { describeWith, python } from './peers';

leavePanelsBlank();
const scratch = scratchFolder();
const [ENTER, DOWN, ERASE_LINE] = ['\r', '\x1b[B', '\x15'];

function converse(name: string, steps: string[][], script = SPICULE) {
  const folder = join(scratch, name);
  mkdirSync(folder, { recursive: true });
  const { status, screen, unasked } = JSON.parse(
    python(join(__dirname, 'terminal.py'), folder, JSON.stringify(steps), process.execPath, script),
  );
  const text = stripVTControlCharacters(screen);
  if (unasked.length > 0) throw new Error(`Never saw "${unasked[0][0]}" in:\n${text}`);
  return { status, text, folder };
}

describeWith(['python'], 'the guided set-up, in a pseudo-terminal', () => {
  test('goes from a raster to a finished run, which its command and its configuration both describe', () => {
    mkdirSync(join(scratch, 'whole/data'), { recursive: true });
    writeRaster(join(scratch, "whole/data/Tei's $(touch x) raster.fits"), { OBS_DESC: 'Sit-and-stare' });
    writeFileSync(join(scratch, 'whole/shopping.csv'), 'eggs,2\n');
    const fixed = Object.entries(FIXED).map((entry) => entry.join('='));
    const { status, text, folder } = converse('whole', [
      ['Which spectra?', ENTER],
      ['Heights above', `50${ENTER}`],
      ['Most profiles', ENTER],
      ['Which spectra?', ENTER],
      ['Heights above', `5,7${ENTER}`],
      ['Most profiles', `12${ENTER}`],
      ['Method', ENTER],
      ['Model', ENTER],
      ['Narrow or fix', DOWN + ENTER],
      ['Priors to change', `widht=0.04${ENTER}`],
      ['Did you mean "width"?', `${ERASE_LINE}${fixed.join(' ')} density=0.1:3${ENTER}`],
      ['Most simulations', `200${ENTER}`],
      ['Device', ENTER],
      ['Cores to use', `1${ENTER}`],
      ['Folder for the results', `runs/first${ENTER}`],
      ['Start now?', ENTER],
    ]);
    if (status !== 0) throw new Error(text);
    expect(text).toMatch(/2016-02-21 \d\d:\d\d UT, south limb, 12 exposures of 5.4 s, heights 0″ to \d+″/);
    expect(text).not.toMatch(/shopping/);
    expect(text).toMatch(/50″ is off the slit/);
    expect(text).toMatch(/The run should take .*minute/);
    const read = (name: string) => JSON.parse(readFileSync(join(folder, 'runs', name), 'utf8'));
    expect(read('first/run.json').priors).toEqual({ ...FIXED, density: { min: 0.1, max: 3 } });
    expect(existsSync(join(folder, 'runs/first/report.html'))).toBe(true);
    expect(existsSync(fileURLToPath(read('first.json').$schema))).toBe(true);

    // Resuming refuses any change of spectra or settings.
    const finished = /This run had already finished/;
    expect(succeed('infer', '--config', join(folder, 'runs/first.json'), '--resume').stderr).toMatch(
      finished,
    );
    const [, flags] = /^ {2}spicule (infer .*)$/m.exec(text) ?? [];
    const again = spawnSync('sh', ['-c', `"$0" "$1" ${flags} --resume`, process.execPath, SPICULE], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(again.stderr).toMatch(finished);
    expect(existsSync(join(folder, 'x'))).toBe(false);
  });

  test.each([
    ['Ctrl-C', '\x03'],
    ['Ctrl-D', '\x04'],
  ])('%s at a prompt leaves quietly', (name, key) => {
    const { status, text, folder } = converse(name, [['Which spectra?', key]]);
    expect(status).toBe(130);
    expect(text).toMatch(/There are no IRIS rasters/);
    expect(text).not.toMatch(/error|warning|\.js/i);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("the surrogate's own set-up trains a network", () => {
    const steps = [
      ['What lights', ENTER],
      ['Training steps', `20${ENTER}`],
      ['Folder for the model', ENTER],
      ['Start now?', ENTER],
    ];
    const { status, text, folder } = converse(
      'surrogate',
      steps,
      join(ROOT, 'dist/spicule-train-surrogate.js'),
    );
    expect(status).toBe(0);
    expect(text).toContain('spicule-train-surrogate train --out surrogate --steps 20');
    expect(readdirSync(join(folder, 'surrogate'))).toHaveLength(1);
  });
});
