import { NLTE_MODEL, PAPER_MODEL } from '@spicule/model';
import fc from 'fast-check';
import { escapeLatex, formatLatex } from './latex';
import { formatEstimate } from './latex-runs';
import { markup } from './page/markup';
import { resultsTable } from './page/tables';
import { verdictOf } from './page/verdict';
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

test('a limit is printed as a limit, and a prior not at all, after the main results', () => {
  const estimate = { mean: 4, sd: 1, q05: 2.5, q50: 4, q95: 5.5 };
  const summary = {
    parameters: { width: estimate, opacity: estimate, density: estimate },
    derived: { mass_flux_5mm: { mean: 4e-9, sd: 1e-9, q05: 2.5e-9, q50: 4e-9, q95: 5.5e-9 } },
    quote: {
      width: { kind: 'prior' },
      opacity: { kind: 'upper-limit', limit: 6.3 },
      density: { kind: 'value' },
      mass_flux_5mm: { kind: 'lower-limit', limit: 1.7e-9 },
    },
    warnings: [],
  };
  const run = { summary, record: { model: NLTE_MODEL, inputs: [] }, observation: SPECTRA };
  expect(formatLatex(run)).toMatch(
    /Surface density.*\$4\.0\$ \(.*\nMass flux.*10\^\{-9\}.* & {2}& \$> 1\.7\$[^]*width.* & {2}& not measured.*\n.*opacity.* & {2}& \$< 6\.3\$/,
  );
  expect(resultsTable(run).source).toMatch(/<td>&gt; 1\.7<[^]*<td>not measured<[^]*<td>&lt; 6\.3</);
  expect(formatEstimate(summary.derived.mass_flux_5mm)).toBe(String.raw`$4.0^{+1.5}_{-1.5}\times10^{-9}$`);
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
  expect(caption).toContain('off by more than their intervals');
  expect(caption).not.toMatch(/fits|mismatch|correlated/);
  expect(second).not.toContain(label.split('\n')[0]);
});
