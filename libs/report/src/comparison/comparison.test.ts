import { HEADLINE_QUANTITIES, PAPER_MODEL } from '@spicule/model';
import { formatLatex } from '../latex';
import { resultsTable } from '../page/tables';
import { formatComparisonLatex } from './latex';
import { quantitiesTable } from './tables';
import { comparisonVerdict } from './verdict';

const estimate = { mean: 2, sd: 0.5, q05: 1.2, q50: 1.9, q95: 2.9 };
const estimates = Object.fromEntries(HEADLINE_QUANTITIES.map((name) => [name, estimate]));
const record = { inputs: ['raster.fits'], model: PAPER_MODEL };
const observation = { wavelengthsA: [2796], series: [{ heightMm: 4 }] };
const modelOf = (name, log_evidence, probability, wide) => ({
  name,
  log_evidence,
  log_evidence_sd: 1,
  probability,
  weight: probability,
  fits: true,
  probability_narrow_priors: probability,
  probability_wide_priors: wide,
  estimates,
});
const storedWith = (...codes) => ({
  comparison: {
    models: [modelOf('extended', 4, 0.98, 0.59), modelOf('paper', 0, 0.02, 0.41)],
    failed: [],
    parts: [
      { name: 'sway', model: 'extended', verdict: 'demanded' },
      { name: 'fading', model: 'extended', verdict: 'limited' },
    ],
  },
  summary: { parameters: estimates, derived: {}, warnings: codes.map((code) => ({ code, message: '' })) },
  runs: [{ record, observation }],
});

test('the verdict says how far the priors move the odds, and in which model a part is needed', () => {
  const { headline, sentences } = comparisonVerdict(storedWith());
  expect(headline).toContain('do not rule out “paper”');
  expect(sentences).toEqual([
    expect.stringMatching(/“extended” is 98%, and at worst 59%/),
    'If “extended” is right, the data demand sway.',
  ]);
});

test("the verdict allows the best model's sizes only if its own spicules are thin", () => {
  const stored = storedWith('optically-thick');
  expect(comparisonVerdict(stored).sentences[0]).toMatch(/^Leave out the opacity and the sizes/);
  const [best] = stored.comparison.models;
  Object.assign(best, { estimates: { tau0: { ...estimate, q95: 0.9 } }, probability_wide_priors: 0.98 });
  expect(comparisonVerdict(stored).sentences.slice(0, 3)).toEqual([
    expect.stringMatching(/under “paper” single spicules may be optically thick/),
    expect.stringMatching(/may give those of “extended”/),
    expect.stringMatching(/is 98%, even if all priors/),
  ]);
});

test('a run of two populations says which of them each row describes', () => {
  const parameters = { density: estimate, density_2: estimate, intensity_scale: estimate };
  const { source } = resultsTable({
    record,
    summary: { parameters, derived: { mean_speed: estimate }, warnings: [] },
  });
  expect(source.match(/[A-Z][a-z ]+, \w+ populations?/g)).toEqual([
    'Surface density, first population',
    'Mean speed, both populations',
    'Surface density, second population',
  ]);
});

test.each([
  ["a run's page", ({ summary }) => resultsTable({ summary, record }).source],
  ["a run's LaTeX", ({ summary }) => formatLatex({ summary, record, observation })],
  ["a comparison's page", (stored) => quantitiesTable(stored, true).source],
  ["a comparison's LaTeX", formatComparisonLatex],
])('%s marks what thick spicules spoil', (_, format) => {
  const marked = (...codes) =>
    format(storedWith(...codes))
      .split('\n')
      .filter((line) => /†|\\dag/.test(line));
  expect(marked('correlated-profiles')).toEqual([]);
  const lines = marked('optically-thick').join('\n');
  for (const words of ['Mean length', 'Mean diameter', 'Line opacity', 'may be optically thick'])
    expect(lines).toContain(words);
  expect(lines).not.toMatch(/Surface density|Mean speed|Doppler width/);
});
