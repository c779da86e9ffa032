import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { derivedOf, PAPER_MODEL, possibleNames } from '@spicule/model';
import { globSync } from 'tinyglobby';
import { ROOT } from '../support/cli';

test('no code outside libs/model names a parameter or a derived quantity', () => {
  // Plain words, such as width and density, mean other things too. A name before = is an example for users.
  const names = [...possibleNames(), ...Object.keys(derivedOf(PAPER_MODEL))];
  const named = new RegExp(`\\b(${names.filter((name) => /[_\d]/.test(name)).join('|')})\\b(?!=)`);
  const files = globSync('{apps,libs}/**/*.ts', {
    cwd: ROOT,
    ignore: ['libs/model', '**/*.test.ts', '**/testing'],
  });
  expect(files.length).toBeGreaterThan(100);
  expect(files.filter((file) => named.test(readFileSync(join(ROOT, file), 'utf8')))).toEqual([]);
});
