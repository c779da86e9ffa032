import { scratchFiles } from './testing/files';
import { fuzzer } from './testing/fuzz';

const { folder } = scratchFiles();

test('damaged files are read soundly or refused with a message', async () => {
  const run = fuzzer(folder, 1);
  const outcomes = new Set();
  for (let i = 0; i < 400; i++) outcomes.add(await run(i));
  expect(outcomes).toEqual(new Set(['read', 'refused']));
});
