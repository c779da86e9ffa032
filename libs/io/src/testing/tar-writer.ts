export interface TarEntry {
  path: string;
  content?: Buffer;
  /** '0' is a file, '2' a link, '5' a folder and 'L' the long name of the next entry. */
  type?: string;
}

function entryBytes({ path, content = Buffer.alloc(0), type = '0' }: TarEntry): Buffer[] {
  const header = Buffer.alloc(512);
  header.write(path.slice(0, 100));
  header.write(content.length.toString(8).padStart(11, '0'), 124);
  header.write(`${' '.repeat(8)}${type}`, 148);
  header.write('ustar', 257);
  const checksum = header.reduce((sum, byte) => sum + byte);
  header.write(`${checksum.toString(8).padStart(6, '0')}\0`, 148);
  const longName =
    path.length > 100 ? entryBytes({ path: '@LongLink', content: Buffer.from(path), type: 'L' }) : [];
  return [...longName, header, content, Buffer.alloc((512 - (content.length % 512)) % 512)];
}

export function tarBytes(entries: TarEntry[]): Buffer {
  return Buffer.concat([...entries.flatMap(entryBytes), Buffer.alloc(1024)]);
}
