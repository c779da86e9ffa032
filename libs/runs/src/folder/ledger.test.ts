import { join } from 'node:path';
import { listedRuns, ownership } from './ledger';

test('a list of version 1 tells what was written from what was edited', () => {
  const folder = join(__dirname, '../fixtures/ledger-v1');
  expect(ownership(folder, ['posterior.csv', 'results.tex', 'report.html'])).toEqual({
    ours: ['posterior.csv'],
    theirs: ['results.tex'],
  });
  expect(listedRuns(folder)).toEqual(['paper', 'extended']);
});
