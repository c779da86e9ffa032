import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { threadPool } from './executors';

const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** A pool whose threads die on task 3, until they have done so `deaths` times. */
function mortalPool(deaths) {
  const entry = join(folder, `thread-${deaths}.cjs`);
  writeFileSync(
    entry,
    `module.exports = ({ id, count }) => {
       if (id === 3 && Atomics.add(new Int32Array(count), 0, 1) < ${deaths}) process.exit(1);
       return [id * id];
     };`,
  );
  const count = new SharedArrayBuffer(4);
  const pool = threadPool(pathToFileURL(entry), {}, 2);
  return Promise.all([1, 2, 3, 4, 5, 6].map((id) => pool.run({ id, count }))).finally(() => pool.close());
}

test("a dead worker's tasks run again", async () => {
  expect((await mortalPool(1)).flat()).toEqual([1, 4, 9, 16, 25, 36]);
});

test('a task that always kills its worker ends in an error', async () => {
  await expect(mortalPool(1000)).rejects.toThrow(/A worker failed 3 times/);
});
