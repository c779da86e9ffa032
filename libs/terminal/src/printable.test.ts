import { printable } from './program';

test.each([
  ['redis://me:p@ss w/rd@node1:6379 does not exist', 'redis://***@node1:6379 does not exist'],
  ['redis://me:1234@node1', 'redis://***@node1'],
  ['/home/me/rediss:/:secret@node1', '/home/me/rediss:/***@node1'],
  ['The queue at redis://node1:6379 refuses the run: OOM, on @user_script:589.', undefined],
  ['The queue at rediss://[::1]:7000/2 refuses the run: OOM, on @user_script:589.', undefined],
])('only the credentials of "%s" are masked', (text, shown) => expect(printable(text)).toBe(shown ?? text));
