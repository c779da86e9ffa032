// Whether a stored run is the one that a call asks for.
import { isDeepStrictEqual } from 'node:util';
import { runSettings } from '@spicule/inference';
import { abridgedJson } from '@spicule/model';
import type { RunRecord } from '../settings';

export const SPECTRA_DIFFER = 'the spectra differ (the input, or how it is read)';

/** Each as "seed was 1 and is 2". */
export function changedValues(
  earlier: Record<string, unknown>,
  asked: Record<string, unknown>,
  names = Object.keys({ ...earlier, ...asked }),
): string[] {
  const shown = (value: unknown): string => abridgedJson(value) ?? 'not given';
  return names
    .filter((name) => !isDeepStrictEqual(earlier[name], asked[name]))
    .map((name) => `${name} was ${shown(earlier[name])} and is ${shown(asked[name])}`);
}

/**
 * Another version reads and tabulates differently. Its runs go on from their stored spectra, which the caller has
 * checked against the inputs, and only the user's own illumination can be compared.
 */
export function changedData(earlier: RunRecord, asked: RunRecord): string[] {
  const sameVersion = earlier.programVersion === asked.programVersion;
  if (sameVersion && earlier.observationSha256 !== asked.observationSha256) return [SPECTRA_DIFFER];
  const comparable = sameVersion || earlier.illumination !== null || asked.illumination !== null;
  return comparable && earlier.illuminationSha256 !== asked.illuminationSha256
    ? ['the illumination differs']
    : [];
}

/** Empty if the stored run belongs to these inputs and settings. */
export function differences(earlier: RunRecord, asked: RunRecord): string[] {
  const changes = [
    ...changedValues(earlier, asked, runSettings.keyof().options),
    ...changedData(earlier, asked),
  ];
  const otherSource =
    earlier.programVersion === asked.programVersion && earlier.sourceSha256 !== asked.sourceSha256;
  return changes.length === 0 && otherSource
    ? ['the source function comes out differently (another surrogate or CPU)']
    : changes;
}
