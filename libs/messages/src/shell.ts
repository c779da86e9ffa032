/** Words as a POSIX shell command, in which each stays one word of plain text. */
export function shellCommand(words: string[]): string {
  return words
    .map((word) => (/^[\w./:@+-][\w./:@+,=-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(' ');
}
