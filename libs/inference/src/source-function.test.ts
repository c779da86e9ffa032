import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { useBackend } from '@spicule/devices';
import { shippedSurrogate } from '@spicule/forward-tensor';
import { InputError } from '@spicule/messages';
import { fingerprintIllumination } from '@spicule/model';
import { linesOfSource, loadIllumination, loadSourceFunction } from './source-function';

const FALC = join(__dirname, '../../model/data/falc-mgk.csv');
const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => rmSync(folder, { recursive: true }));
beforeAll(() => useBackend('wasm'));

function modelFolder(name, text) {
  mkdirSync(join(folder, name));
  writeFileSync(join(folder, name, 'surrogate.json'), text);
  return join(folder, name);
}

const brighter = join(folder, 'my sun.csv');
writeFileSync(brighter, readFileSync(FALC, 'utf8').replace(/\n$/, '0\n'));

test('both routes give the same table, and a copy of the default illumination suits the shipped model', () => {
  const exact = loadSourceFunction({ sourceFunction: 'quadrature' });
  const fitted = loadSourceFunction({ sourceFunction: 'surrogate', illumination: FALC });
  expect(fitted.illuminationFingerprint).toBe(exact.illuminationFingerprint);
  const at5Mm = ({ table }, cell) =>
    [0, 1, 2, 3].reduce((sum, power) => sum + table.values[4 * cell + power] * (5 / 60) ** (power / 2), 0);
  const errors = [];
  for (let cell = 0; cell < exact.table.values.length / 4; cell += 37)
    errors.push(Math.abs(at5Mm(fitted, cell) / at5Mm(exact, cell) - 1));
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.01);
  expect(Math.max(...errors)).toBeLessThan(0.05);
});

test('a surrogate is refused with another illumination, and the message has the command to run', () => {
  const load = () => loadSourceFunction({ sourceFunction: 'surrogate', illumination: brighter });
  expect(load).toThrow(InputError);
  expect(load).toThrow(`spicule-train-surrogate train --out DIR --illumination '${brighter}'`);
});

test("a user's surrogate goes with its own illumination only", () => {
  const illuminationFingerprint = fingerprintIllumination(loadIllumination(brighter));
  const surrogate = modelFolder('own', JSON.stringify({ ...shippedSurrogate(), illuminationFingerprint }));
  const choice = { sourceFunction: 'surrogate', surrogate };
  expect(loadSourceFunction({ ...choice, illumination: brighter }).illuminationFingerprint).toBe(
    illuminationFingerprint,
  );
  expect(() => loadSourceFunction(choice)).toThrow('another illumination than the built-in FAL-C table');
  expect(() => loadSourceFunction({ ...choice, sourceFunction: 'quadrature' })).toThrow('would not be used');
});

test('h is refused with an illumination of k alone', () => {
  const choice = { sourceFunction: 'quadrature', illumination: FALC };
  expect([linesOfSource(choice), linesOfSource({ sourceFunction: 'quadrature' })]).toEqual([
    ['k'],
    ['k', 'h'],
  ]);
  expect(() => loadSourceFunction({ ...choice, lines: ['k', 'h'] })).toThrow(
    `${FALC} does not include Mg II h`,
  );
});

test.each([
  ['cut at the peaks', -0.25, 0.25],
  ['without its red wing', -3, 0.8],
])('an illumination %s is refused, for training too', (name, fromA, toA) => {
  const illumination = join(folder, `${name}.csv`);
  const isOutside = (row) => parseFloat(row) < 2796.352 + fromA || parseFloat(row) > 2796.352 + toA;
  writeFileSync(
    illumination,
    readFileSync(FALC, 'utf8')
      .split('\n')
      .filter((row) => !isOutside(row))
      .join('\n'),
  );
  for (const load of [
    () => loadSourceFunction({ sourceFunction: 'quadrature', illumination }),
    () => loadIllumination(illumination),
  ])
    expect(load).toThrow(/\.csv does not include Mg II k and the wings.*\n.*from 2794\.95 to 2797\.76 Å/);
});

test('a surrogate with a large recorded error is refused', () => {
  const validation = { points: 10_000, rms: 0.34, worst: 2 };
  const surrogate = modelFolder('rough', JSON.stringify({ ...shippedSurrogate(), validation }));
  expect(() => loadSourceFunction({ sourceFunction: 'surrogate', surrogate })).toThrow(
    'its error is 34.0% rms',
  );
});

test('a surrogate of version 1 serves for k and upward motion, and is refused for more', () => {
  const stored = JSON.parse(
    readFileSync(join(FALC, '../../../forward-tensor/src/surrogate/fixtures/surrogate-v1.json'), 'utf8'),
  );
  // What version 0.1.0 recorded for the built-in illumination.
  const illuminationFingerprint = '229a1d6e737afd9b99d1ebaeb21ce2c146fce335622842f4d352433b8994d2bb';
  const surrogate = modelFolder(
    'earlier',
    JSON.stringify({ ...stored, illuminationFingerprint, validation: shippedSurrogate().validation }),
  );
  const choice = { sourceFunction: 'surrogate', surrogate };
  expect(linesOfSource(choice)).toEqual(['k']);
  expect(loadSourceFunction(choice).illuminationFingerprint).toBe(illuminationFingerprint);
  expect(() => loadSourceFunction({ ...choice, lines: ['k', 'h'] })).toThrow('does not cover Mg II h');
  expect(() => loadSourceFunction({ ...choice, downward: true })).toThrow('does not cover downward motion');
});

test.each([
  ['missing', undefined, 'There is no surrogate'],
  ['cut', '{"format":"spicule-surr', 'not a usable surrogate'],
  ['newer', JSON.stringify({ ...shippedSurrogate(), version: 3 }), 'versions 1 and 2 only'],
])('a %s model is an input error that names its file', (name, text, message) => {
  const surrogate = text === undefined ? join(folder, name) : modelFolder(name, text);
  const load = () => loadSourceFunction({ sourceFunction: 'surrogate', surrogate });
  expect(load).toThrow(InputError);
  expect(load).toThrow(join(surrogate, 'surrogate.json'));
  expect(load).toThrow(message);
});
