import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError } from '@spicule/messages';
import { possibleNames } from '@spicule/model';
import { checkConfiguration, configurationSchema, readConfiguration } from './configuration';
import { parsePriors } from './prior-text';

const docs = (name: string) => readFileSync(join(__dirname, '../../../docs', name), 'utf8');

test('the shipped schema is current (tools/configuration-schema.ts writes it)', () => {
  expect(JSON.parse(docs('configuration.schema.json'))).toEqual(configurationSchema());
});

test('the docs name every key and prior, and their example is valid', () => {
  const page = docs('configuration.md');
  const { properties } = JSON.parse(docs('configuration.schema.json'));
  expect(
    [...Object.keys(properties), ...possibleNames(undefined, 1)].filter(
      (key) => !page.includes(`\`${key}\``),
    ),
  ).toEqual([]);
  const example = JSON.parse(/```json\n(.*?)```/s.exec(page)?.[1] ?? '');
  expect(checkConfiguration(example, 'example')).toEqual(example);
});

test.each([
  [{ heigths: '5' }, 'a.json: there is no key "heigths".\nDid you mean "heights"?'],
  [{ 'max-simulations': 5, seed: -1 }, 'Did you mean "maxSimulations"?'],
  [{ priors: { width: { min: 0.1, max: 1, mix: 2 } } }, 'at priors.width'],
  [{ seed: 'one' }, 'a.json, at seed'],
])('explains %j', (content, message) => {
  expect(() => checkConfiguration(content, 'a.json')).toThrow(message);
});

test('--prior reads back any value, range and measurement', () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  fc.assert(
    fc.property(number, number, (a, b) => {
      fc.pre(a !== b);
      const [min, max] = [Math.min(a, b), Math.max(a, b)];
      expect(
        parsePriors([`width=${a}`, `limb_offset = ${min}:${max}`, `tau0=${a}+-${Math.abs(b) || 1}`]),
      ).toEqual({
        width: a,
        limb_offset: { min, max },
        tau0: { value: a, error: Math.abs(b) || 1 },
      });
    }),
    { seed: 1 },
  );
});

test.each([
  'width',
  'width=',
  'width=1:',
  'width=0,5',
  'width=2:1',
  'width=1:2:3',
  'width=1+-0',
  'width=1+-',
  'width=1:2+-1',
  'width=1 width=2',
])('--prior refuses %s', (text) => {
  expect(() => parsePriors(text.split(' '))).toThrow(InputError);
});

test('a file is read as people type it, and numbers that are names stay names', () => {
  const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
  const read = (text) => (
    writeFileSync(join(folder, 'a.json'), text),
    readConfiguration(join(folder, 'a.json'))
  );
  const typed =
    "```json\n{ // mine\n 'method': ' Paper', seed: '7', heights: [4.6, '5Mm'], inputs: ['1'], out: '2', }\n```";
  expect(read(typed)).toEqual({
    method: 'paper',
    seed: 7,
    heights: '4.6,5Mm',
    inputs: [join(folder, '1')],
    out: join(folder, '2'),
  });
  for (const bad of ['{ seed: NaN }', '{ limbAt: "1,5" }', '{ limbAt: Infinity }', '{', ''])
    expect(() => read(bad)).toThrow(InputError);
  rmSync(folder, { recursive: true });
});
