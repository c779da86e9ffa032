import fs from 'node:fs';
import { join } from 'node:path';
import { inputError, scratchFiles } from '../testing/files';
import { writeFileAtomic } from './write-file-atomic';

const { folder, save } = scratchFiles();
afterEach(() => jest.restoreAllMocks());

test('makes the folder, replaces the file and leaves nothing else', () => {
  const path = join(folder, 'new/deep/a.txt');
  writeFileAtomic(path, 'first');
  writeFileAtomic(path, Uint8Array.of(104, 105));
  expect(fs.readFileSync(path, 'utf8')).toBe('hi');
  expect(fs.readdirSync(join(folder, 'new/deep'))).toEqual(['a.txt']);
});

test('writes through a link (POSIX)', () => {
  const [target, link] = [save('target.txt', 'old'), join(folder, 'link.txt')];
  fs.symlinkSync(target, link);
  writeFileAtomic(link, 'new');
  expect(fs.readFileSync(target, 'utf8')).toBe('new');
});

test('a full disk leaves the earlier file whole', () => {
  const path = save('full/a.txt', 'earlier');
  jest.spyOn(fs, 'fsyncSync').mockImplementation(() => {
    throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  });
  expect(() => writeFileAtomic(path, 'later')).toThrow(/Cannot write .*a\.txt: the disk is full/);
  expect(fs.readFileSync(path, 'utf8')).toBe('earlier');
  expect(fs.readdirSync(join(folder, 'full'))).toEqual(['a.txt']);
});

test('names a path that cannot be written', () => {
  expect(() => writeFileAtomic(folder, '')).toThrow(inputError(/it is a folder/));
  expect(() => writeFileAtomic(join(save('plain', ''), 'a.txt'), '')).toThrow(inputError(/not a folder/));
});

const failure = (code: string) => () => {
  throw Object.assign(new Error(code), { code });
};

test('waits for a file that another program holds for a moment', () => {
  const path = save('held.txt', 'old');
  const rename = jest.spyOn(fs, 'renameSync').mockImplementationOnce(failure('EPERM'));
  writeFileAtomic(path, 'new');
  rename.mockRestore();
  expect(fs.readFileSync(path, 'utf8')).toBe('new');
});

test('names a read-only disk as the reason why a folder cannot be made', () => {
  const mkdir = jest.spyOn(fs, 'mkdirSync').mockImplementationOnce(failure('EROFS'));
  expect(() => writeFileAtomic(join(folder, 'not/yet/a.txt'), '')).toThrow(inputError(/read-only/));
  mkdir.mockRestore();
});
