import { PAPER_MODEL, withPartsFor } from '@spicule/model';
import fc from 'fast-check';
import { escapeLatex, formatLatex } from './latex';
import { markup } from './page/markup';
import { verdictOf, verdictSection } from './page/verdict';
import { resultRow } from './results-table';

const SPECTRA = {
  wavelengthsA: [2796, 2803],
  series: [{ heightMm: 3.31 }, { heightMm: 3.55, besideMm: 3.31 }, { heightMm: 9.16 }],
};
const anyText = fc.oneof(fc.string(), fc.string({ unit: 'binary' }));

test('no text becomes a LaTeX command, group, comment or paragraph', () => {
  const harmless = /\\text(backslash|asciitilde|asciicircum|less|greater|bar)\{\}|\\`\{\}|\\[{}$&#%_]/g;
  fc.assert(
    fc.property(anyText, (text) => !/[\\{}$&#%_^~]|[^ -~]/.test(escapeLatex(text).replace(harmless, ''))),
    { seed: 1, numRuns: 1000 },
  );
  expect(escapeLatex('Štěpán_＼1.csv')).toBe(String.raw`Stepan\_\textbackslash{}1.csv`);
});

test('no text leaves its element or attribute', () => {
  fc.assert(
    fc.property(anyText, (text) =>
      /^<p title="[^<>"]*">[^<>]*<\/p>$/.test(markup`<p title="${text}">${[text]}</p>`.source),
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test('results are rounded to their error, with a power of ten where they are large', () => {
  const row = (name: string, mean: number, sd: number, q05: number, q95: number) =>
    resultRow(name, { mean, sd, q05, q50: mean, q95 });
  expect(row('total_spicules', 6446195, 346726, 5928563, 7003663)).toMatchObject({
    exponent: 6,
    mean: '6.45',
    spread: { sd: '0.35', q05: '5.93', q50: '6.45', q95: '7.00' },
    paper: '6',
  });
  expect(row('alpha_mu', 10.2, 38.1, 0.214, 32.4).spread).toEqual({
    sd: '38',
    q05: '0.21',
    q50: '10',
    q95: '32',
  });
  expect(row('mean_mu', 0.25, 1e-17, 0.25, 0.25)).toMatchObject({ mean: '0.25', spread: undefined });
});

test('the verdict never says that a stalled, mismatched or ambiguous run fits', () => {
  const level = (...codes) => verdictOf(codes.map((code) => ({ code, message: '' }))).level;
  expect([level(), level('low-ess'), level('low-ess', 'stalled'), level('model-mismatch')]).toEqual([
    'passed',
    'caution',
    'failed',
    'failed',
  ]);
  expect(level('rival-solution')).toBe('failed');
});

test('the verdict cautions about added parts, if the model has any', () => {
  const verdict = (model) => verdictSection({ summary: { warnings: [] }, record: { model } }).source;
  expect(verdict(withPartsFor(PAPER_MODEL, ['sway']))).toContain('may stand in for other physics');
  expect(verdict(PAPER_MODEL)).not.toContain('may stand in');
});

test("a second population's parameter without a unit gets its row in LaTeX", () => {
  const model = { ...PAPER_MODEL, populations: [...PAPER_MODEL.populations, ...PAPER_MODEL.populations] };
  const estimate = { mean: 4, sd: 1, q05: 2.5, q50: 4, q95: 5.5 };
  const summary = { parameters: { alpha_mu: estimate, alpha_mu_2: estimate }, derived: {}, warnings: [] };
  expect(formatLatex({ summary, record: { model, inputs: [] }, observation: SPECTRA })).toMatch(
    /second population.* & {2}& \$4\.0/,
  );
});

test("a run's caption says what it saw, in sentences, and its label is its own", () => {
  const observation = {
    start: '2016-02-21T23:29:00.170Z',
    end: '2016-02-22T00:29:05.000Z',
    obsid: '3620259103',
    positionAngleDeg: 181,
    latitudeDeg: -82.9,
  };
  const summary = {
    parameters: {},
    derived: {},
    warnings: [{ code: 'model-mismatch' }, { code: 'correlated-profiles' }],
  };
  const [first, second] = [1, 2].map((seed) =>
    formatLatex({
      summary,
      observation: SPECTRA,
      record: { model: PAPER_MODEL, inputs: ['/a.fits'], observation, seed },
    }),
  );
  const [caption, label] = first.split('\\label');
  expect(caption).toContain(
    String.raw`south limb, at latitude 82.9$^\circ$\,S, on 2016-02-21, 23:29 to 2016-02-22, 00:29 UT`,
  );
  expect(caption).toContain(String.raw`h and k spectra at 2 heights from 3.3 to 9.2\,Mm (OBSID 3620259103)`);
  expect(caption).toContain('effective values');
  expect(caption).not.toMatch(/fits|mismatch|correlated/);
  expect(second).not.toContain(label.split('\n')[0]);
});
