// Jest knows how long a file takes only from an earlier run. A slow one that starts last leaves the other cores idle.
import { basename } from 'node:path';
import Sequencer from '@jest/test-sequencer';

const SLOWEST_FIRST = [
  'coverage',
  'main-job',
  'manual',
  'oracle',
  'resume',
  'queue',
  'source-function',
  'install',
  'infer',
];

/** @param {{ path: string }} test */
function rank({ path }) {
  const place = SLOWEST_FIRST.indexOf(basename(path, '.test.ts'));
  return place < 0 ? SLOWEST_FIRST.length : place;
}

export default class extends Sequencer {
  /**
   * @override
   * @param {Parameters<Sequencer['sort']>[0]} tests
   */
  async sort(tests) {
    return (await super.sort(tests)).sort((a, b) => rank(a) - rank(b));
  }
}
