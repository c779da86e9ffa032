import { BUILT_IN_MODELS } from '@spicule/model';
import { comparisonAdvice } from './advice';

// It is an ES module, which jest cannot load.
jest.mock('ora', () => ({}));

test('a single run gives the command to compare, and does not claim to detect an added part', () => {
  const [plain, extended] = BUILT_IN_MODELS.map((model) => comparisonAdvice('run', model));
  expect(plain).toMatch(/spicule compare .*observation\.csv/);
  expect([plain, extended].map((printed) => printed.includes('the added parts'))).toEqual([false, true]);
});
