import { readNumericTable } from '@spicule/io';
import { InputError } from '@spicule/messages';
import { MAX_SPEED_KMS, SOURCE_DOMAIN } from '@spicule/model';

export const POINT_COLUMNS = [
  { name: 'height_Mm', least: 0, most: SOURCE_DOMAIN.maxHeightMm },
  { name: 'speed_kms', least: 0, most: MAX_SPEED_KMS },
  { name: 'cosine', least: -1, most: 1 },
  { name: 'width_A', least: SOURCE_DOMAIN.minWidthA, most: SOURCE_DOMAIN.maxWidthA },
];

/** Columns count by position, under any name, unless the name shows another order or unit. */
function checkHeader(header: string[], path: string): void {
  header.forEach((found, column) => {
    const { name } = POINT_COLUMNS[column];
    const isOurs = /^(height|speed|cosine|width)(_|$)/i.test(found);
    if (!isOurs || name.toLowerCase().startsWith(found.toLowerCase())) return;
    throw new InputError(
      `${path}: column ${column + 1} is ${found}, where ${name} belongs.`,
      `Give the columns in this order and these units: ${POINT_COLUMNS.map((each) => each.name).join(',')}`,
    );
  });
}

/**
 * Rows of (height, speed, cosine, width), all inside the domain that the network was trained on.
 * @param downward whether that has negative cosines
 */
export function readPoints(path: string, downward: boolean): number[][] {
  const { header, rows, lines } = readNumericTable(path, POINT_COLUMNS.length);
  checkHeader(header, path);
  rows.forEach((row, index) =>
    POINT_COLUMNS.forEach(({ name, least: lowest, most }, column) => {
      const least = downward ? lowest : Math.max(0, lowest);
      if (row[column] >= least && row[column] <= most) return;
      throw new InputError(
        `${path}, line ${lines[index]}: ${name} is ${row[column]}, but the network knows only ${least} to ${most}.`,
        'Check the unit, or remove the row.',
      );
    }),
  );
  return rows;
}
