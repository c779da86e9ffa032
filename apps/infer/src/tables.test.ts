import { PAPER_MODEL } from '@spicule/model';
import { formatResults } from './tables';

// They are ES modules, which jest cannot load.
jest.mock('ora', () => ({}));
jest.mock('wrap-ansi', () => (text) => text);

const width = { mean: 0.037, sd: 0.001, q05: 0.0354, q50: 0.037, q95: 0.0386 };
const stalled = { warnings: [{ code: 'stalled', message: 'Raise the budget.' }] };

test.each([
  ['a guided run', { log_evidence: 5 }, true],
  ['a guided run that stalled', { log_evidence: 5, ...stalled }, false],
  ["a stalled run of the paper's method, which is only too wide", stalled, true],
])('whether values are printed for %s', (_, changes, isPrinted) => {
  const usual = { parameters: { width }, derived: {}, simulations: 9, seconds: 1, ess: 300, warnings: [] };
  const text = formatResults({ summary: { ...usual, ...changes }, model: PAPER_MODEL }, 'run');
  expect(/^width +0\.0370 +0\.0010 +0\.0354 +0\.0386 +Å$/m.test(text)).toBe(isPrinted);
});
