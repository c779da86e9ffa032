import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { evaluate, parse } from '@humanwhocodes/momoa';
import fc from 'fast-check';
import { readConfiguration } from './configuration';
import { keepBackslashes } from './typed-paths';

const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => rmSync(folder, { recursive: true }));

const parsed = (text: string) => evaluate(parse(keepBackslashes(text), { mode: 'json5' }));

function read(text: string) {
  writeFileSync(join(folder, 'a.json'), text);
  return readConfiguration(join(folder, 'a.json'));
}

test('~ is the home folder in every path of a configuration', () => {
  expect(read('{ inputs: ["~/a.fits", "~b.fits"], out: "~/run", surrogate: "~" }')).toEqual({
    inputs: [`${homedir()}/a.fits`, join(folder, '~b.fits')],
    out: `${homedir()}/run`,
    surrogate: homedir(),
  });
});

test.each(['out: ""', 'out: " "', 'inputs: [""]', 'illumination: ""'])('refuses { %s }', (entry) => {
  expect(() => read(`{ ${entry} }`)).toThrow(/a\.json, at \S+: the path is empty/);
});

test.each(['C:\\Users\\me\\iris.fits', 'D:\\new\\u2016\\', '\\\\server\\data\\x.fits', 'data\\raster.fits'])(
  'keeps the backslashes of %s, pasted as it is',
  (path) => {
    const text = `{ // it's mine\n "inputs": ["${path}", '${path}'], "out": "run" }`;
    expect(parsed(text)).toEqual({ inputs: [path, path], out: 'run' });
  },
);

test('leaves names that were escaped properly', () => {
  const name = fc.string({ unit: fc.constantFrom(...'an\\/"\'é *') });
  const property = fc.property(fc.array(name), (names) => {
    const paths = [...names, 'C:\\new\\'];
    const json = JSON.stringify(paths).replaceAll('é', '\\u00e9');
    expect(parsed(json)).toEqual(paths);
  });
  fc.assert(property, { seed: 1 });
});

test('a relative Windows path works everywhere, and a drive is explained where there is none', () => {
  expect(read('{ inputs: ["data\\new.fits"] }').inputs).toEqual([join(folder, 'data', 'new.fits')]);
  const onDrive = () => read('{ inputs: ["C:\\Users\\me\\iris.fits"] }').inputs;
  if (process.platform === 'win32') expect(onDrive()).toEqual(['C:\\Users\\me\\iris.fits']);
  else expect(onDrive).toThrow('C:\\Users\\me\\iris.fits is a Windows path');
});
