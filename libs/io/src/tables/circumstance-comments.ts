// When and where the spectra were observed, in comment lines that other programs and earlier releases skip.
import { type Circumstances, circumstancesSchema } from '@spicule/instrument';
import type { TableOrigin } from '../text/text-table';
import { Comments } from './comments';

const TEXTS = { start: 'observed_start', end: 'observed_end', obsid: 'observed_obsid' };
const NUMBERS = {
  cadenceS: 'observed_cadence_s',
  exposureS: 'observed_exposure_s',
  positionAngleDeg: 'observed_position_angle_deg',
  latitudeDeg: 'observed_latitude_deg',
};
const KEYS: Record<keyof Circumstances, string> = { ...TEXTS, ...NUMBERS };

export function formatCircumstances(circumstances?: Circumstances): string[] {
  return Object.entries(KEYS).flatMap(([field, key]) => {
    const value = circumstances?.[field as keyof Circumstances];
    return value === undefined ? [] : `# ${key}: ${value}`;
  });
}

export function readCircumstances(table: TableOrigin): Circumstances | undefined {
  const comments = new Comments(table);
  const stated = [
    ...Object.entries(TEXTS).map(([field, key]) => [field, comments.text(key)]),
    ...Object.entries(NUMBERS).map(([field, key]) => [field, comments.number(key)]),
  ].filter(([, value]) => value !== undefined);
  if (stated.length === 0) return undefined;
  const { data, error } = circumstancesSchema.safeParse(Object.fromEntries(stated));
  if (data) return data;
  throw comments.damaged(KEYS[error.issues[0].path[0] as keyof Circumstances], 'it is missing or impossible');
}
