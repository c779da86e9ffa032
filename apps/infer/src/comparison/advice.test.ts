import { BUILT_IN_MODELS } from '@spicule/model';
import { comparisonAdvice } from './advice';

test('only a model with added parts is said to detect none of them', () => {
  const advice = BUILT_IN_MODELS.map((model) => comparisonAdvice('run', { model, illumination: null }));
  expect(advice.map((text) => text.includes('detects none'))).toEqual([false, true, false]);
  for (const text of advice) expect(text).toMatch(/spicule compare .*observation\.csv.* --out run-models/);
});
