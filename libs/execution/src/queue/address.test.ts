import fc from 'fast-check';
import { parseAddress } from './address';
import { reasonOf } from './connection';

test.each([
  ['redis://node1', 'redis://node1:6379', { host: 'node1', port: 6379, db: 0, tls: undefined }],
  [
    'rediss://me:pw@node1:7000/3',
    'rediss://node1:7000/3',
    { username: 'me', db: 3, tls: { servername: 'node1' } },
  ],
  ['redis://[::1]:7000/', 'redis://[::1]:7000', { host: '::1', db: 0 }],
])('%s is read', (url, label, options) => {
  expect(parseAddress(url)).toMatchObject({ label, options });
});

test("the URL's password wins over the environment's", () => {
  expect(parseAddress('redis://:first@node1', 'other').options.password).toBe('first');
  expect(parseAddress('redis://node1', 'other').options.password).toBe('other');
});

test.each(['node1:6379', 'http://node1', 'redis://', 'redis://node1:99999', 'redis://node1?password=x', ''])(
  '"%s" is refused',
  (url) => expect(() => parseAddress(url)).toThrow('`queue` is not the URL of a Redis server.'),
);

test('any password arrives whole if it is encoded, and never shows if it is not', () => {
  const marks = fc.string({ unit: fc.constantFrom(...'12/?#@:% é\\') });
  fc.assert(
    fc.property(marks, marks, fc.constantFrom('', 'me'), (before, after, user) => {
      const password = `${before}secret${after}`;
      const encoded = parseAddress(`redis://${user}:${encodeURIComponent(password)}@node1`);
      expect(encoded).toMatchObject({ label: 'redis://node1:6379', options: { password } });
      let shown;
      try {
        shown = parseAddress(`redis://${user}:${password}@node1`).label;
      } catch (error) {
        shown = error.stack;
      }
      expect(shown).not.toContain('secret');
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a server's words are repeated without the password", () => {
  const address = parseAddress('redis://:secret@node1');
  const said = (text) => reasonOf(new Error(text), address);
  expect(said("ERR unknown command 'auth', with args beginning with: 'secr")).toBe(
    "ERR unknown command 'auth'",
  );
  expect(said('ERR secret is wrong')).toBe('ERR *** is wrong');
});
