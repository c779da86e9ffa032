import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeRunFiles } from '../run-files';
import { readFileIndex, readSurveyRow, readSurveyRows } from './survey-folder';
import { formatSurveyCsv, tableRows } from './survey-table';

/** Of a synthetic raster, and of one that was cut short. */
const FIXTURE = join(__dirname, 'fixtures/survey-v1');
const stored = (name) => JSON.parse(readFileSync(join(FIXTURE, name), 'utf8'));
const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('a survey of version 1 opens whole', () => {
  const { parameters, derived } = stored('synthetic/summary.json');
  expect(readFileIndex(FIXTURE)).toEqual(stored('survey.json').files);
  expect(tableRows(readSurveyRows(FIXTURE))).toMatchObject([
    {
      ...stored('synthetic/survey-entry.json'),
      estimates: { ...parameters, ...derived },
      warnings: ['stalled'],
    },
    { ...stored('truncated/survey-entry.json'), name: 'truncated' },
  ]);
});

test('a run without its summary is unfinished, and has no row in the table', () => {
  const copy = join(folder, 'copy');
  cpSync(FIXTURE, copy, { recursive: true });
  rmSync(join(copy, 'synthetic/summary.json'));
  expect(readSurveyRow(copy, 'synthetic').status).toBe('unfinished');
  expect(tableRows(readSurveyRows(copy)).map(({ name }) => name)).toEqual(['truncated']);
});

test.each([
  ['=cmd()', "'=cmd()"],
  ['\t@SUM(A1)', "' @SUM(A1)"],
  ['a;-2+3, "b"', `"a;'-2+3, ""b"""`],
  ['One.\nTwo.', 'One. Two.'],
])('the cause %j stays text in a spreadsheet', (cause, cell) => {
  const row = { ...readSurveyRow(FIXTURE, 'truncated'), cause };
  expect(formatSurveyCsv([row])).toContain(`\ntruncated,failed,,,,,${cell},`);
});

test("only a run's own files are written, whatever names a worker sent", () => {
  const bytes = Uint8Array.of(1);
  writeRunFiles(join(folder, 'sent/run'), { 'run.json': bytes, '../beside': bytes, other: bytes });
  expect(readdirSync(join(folder, 'sent'), { recursive: true })).toEqual([
    'run',
    join('run', 'run.json'),
    join('run', 'spicule-files.json'),
  ]);
});
