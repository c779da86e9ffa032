/** The rows of one of our own tables, with the header. Users' tables go through the careful reader in libs/io. */
export function numbersOf(table: string): number[][] {
  return table
    .split(/\r?\n/)
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => line.split(',').map(Number));
}
