import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { echoing, workOf } from '../testing/stand-ins';
import { decode, encode } from './encoding';
import { decodeJob, decodeResults, encodeJob, encodeResults } from './jobs';
import { decodeAnnouncement, decodeMessage, encodeAnnouncement, encodeMessage, inPieces } from './messages';
import { PendingTasks } from './pending-tasks';
import { decodeSetup, encodeSetup } from './stored-setup';

const HASH = 'a'.repeat(64);
const bytes = (array) => Buffer.from(array.buffer).toString('hex');

test('numbers, text and typed arrays arrive exactly', () => {
  const value = fc.record({
    numbers: fc.array(fc.double()),
    text: fc.string(),
    floats: fc.uint32Array().map(({ buffer }) => new Float32Array(buffer)),
    file: fc.uint8Array(),
  });
  const awkward = {
    numbers: [NaN, -0, Infinity, -Infinity, 5e-324],
    text: '-0',
    floats: Float32Array.of(NaN, -0, 1e-45),
    file: new Uint8Array(),
  };
  const comparable = (sent) => ({ ...sent, floats: bytes(sent.floats), file: [...sent.file] });
  fc.assert(
    fc.property(value, (sent) => expect(comparable(decode(encode(sent)))).toEqual(comparable(sent))),
    { seed: 1, examples: [[awkward]] },
  );
});

test('a setup that was changed fails its hash', () => {
  const { bytes, sha256 } = encodeSetup(workOf(4));
  expect(decodeSetup(echoing, { bytes, sha256 })).toEqual(workOf(4));
  expect(() => decodeSetup(echoing, { ...encodeSetup(workOf(5)), sha256 })).toThrow('its hash');
});

describe('a job', () => {
  const job = encodeJob([1, 2], HASH);
  test.each([
    ['of another setup', encodeJob([1], 'b'.repeat(64)), 'hash'],
    ['with other items', { ...job, text: encodeJob([1, 3], HASH).text }, 'hash'],
    ['with a wrong count', { ...job, items: 1 }, 'a list of 1'],
    ['with a field too many', { ...job, path: '/x' }, 'not valid'],
    ['of too many items', encodeJob(Array(65).fill(1), HASH), 'not valid'],
    ['that is null', null, 'not valid'],
  ])('%s is refused', (_, data, message) => expect(() => decodeJob(workOf(4), data, HASH)).toThrow(message));

  test("takes neither another's results nor a wrong number of them", () => {
    const other = encodeJob([1, 3], HASH);
    expect(decodeResults(echoing, encodeResults([5, 6], job), job)).toEqual([5, 6]);
    expect(() => decodeResults(echoing, encodeResults([5, 6], other), job)).toThrow('do not match');
    expect(() => decodeResults(echoing, encodeResults([5], job), job)).toThrow('a list of 2');
  });
});

test('a later protocol is named as such, and its refusal is understood', () => {
  const later = {
    ...JSON.parse(encodeAnnouncement({ problem: HASH, backend: null })),
    protocol: 4,
    problem: {},
  };
  expect(() => decodeAnnouncement(JSON.stringify(later))).toThrow(/protocol 4.*protocol 3.*Install the same/);
  const refusal = { kind: 'refused', name: 'node1:7', reason: 'No.' };
  expect(decodeMessage(JSON.stringify({ ...refusal, more: 1 }))).toEqual(refusal);
});

test('results of over 64 MiB arrive in pieces, whichever worker sends which', async () => {
  const [pending, data] = [new PendingTasks(echoing), encodeJob([1], HASH)];
  const arrival = new Promise((resolve, reject) => pending.add({ data, resolve, reject }));
  const [{ id: job }] = pending.takeUnposted();
  const file = randomBytes(2 ** 26 + 1);
  const worker = { id: 'a', name: 'a', processes: 1, platform: { backend: 'wasm', device: '', node: 20 } };
  const [first, ...others] = [...inPieces(encodeResults([file], data))];
  const settled = [first, first, ...others].map((piece) =>
    pending.settle(decodeMessage(encodeMessage({ kind: 'answered', worker, job, seconds: 1, ...piece }))),
  );
  expect(settled.findIndex(Boolean)).toBe(settled.length - 1);
  expect(file.equals((await arrival)[0])).toBe(true);
});

test('a task is lost only if it was out when the server was asked, and the server has no copy of it', async () => {
  const pending = new PendingTasks(echoing);
  const add = () => pending.add({ data: encodeJob([1], HASH), resolve: jest.fn(), reject: jest.fn() });
  [1, 2].forEach(add);
  pending.takeUnposted();
  add();
  expect(await pending.findLost(async () => undefined)).toEqual([]);
  expect(await pending.findLost(async () => (pending.takeUnposted(), ['1-0']))).toEqual(['2']);
});
