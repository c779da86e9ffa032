// The folder rule. A folder holds one result, and Spicule replaces only what it wrote, only when asked, and never an
// input. Every workflow asks here before it writes.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { modelFolder } from '@spicule/inference';
import { InputError, quote, setting } from '@spicule/messages';
import { readRanking } from '../comparison';
import { readRecord, readRun } from '../read-run';
import type { RunRecord } from '../settings';
import { isFinished, kindOf, removeResult, runsIn, wholeOf } from './contents';
import { changedData, differences, SPECTRA_DIFFER } from './differences';
import { clashError, listRuns, ownership, removeIfEmpty } from './ledger';
import { lockFolder } from './lock';
import { hasRecord } from './marks';
import { COMPARISON_FILE, filesOf, RESULT_FILES, type ResultKind, RUN_FILES } from './names';

/** What a call means to put into a folder. */
export interface Claim {
  kind: ResultKind;
  /** What to do with a result that is there already. */
  existing: 'refuse' | 'resume' | 'overwrite';
  /** Every file that the call reads. */
  inputs: string[];
  /** The names of a comparison's models. */
  models?: string[];
  /** What each run would start from. They are unknown until the inputs have been read. */
  records?: RunRecord[];
}

/** Files that a call would write or delete. */
export interface Footprint {
  folder: string;
  names: string[];
}

const ELSEWHERE = `choose another ${setting('out')}`;
const holdsRun = (folder: string): boolean => hasRecord(folder, RUN_FILES.record);
const runFootprint = (folder: string): Footprint => ({ folder, names: filesOf('run') });

/** Tells files apart whatever links lead to them. Undefined if there is no such file. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

export function protectInputs(inputs: string[], outputs: string[]): void {
  const identities = new Set(inputs.flatMap((path) => identityOf(path) ?? []));
  const clash = outputs.find((path) => identities.has(identityOf(path) ?? ''));
  if (clash)
    throw new InputError(`Writing ${clash} would overwrite an input.`, `Choose another ${setting('out')}.`);
}

const clashesIn = (footprints: Footprint[]): string[] =>
  footprints.flatMap(({ folder, names }) =>
    ownership(folder, names).theirs.map((name) => join(folder, name)),
  );

/** Refuses to touch an input, or a file of the user's. */
export function checkFootprints(footprints: Footprint[], inputs: string[]): void {
  protectInputs(
    inputs,
    footprints.flatMap(({ folder, names }) => names.map((name) => join(folder, name))),
  );
  const clashes = clashesIn(footprints);
  if (clashes.length > 0) throw clashError(clashes);
}

/** Of putting a run, or a comparison of `models`, in the place of whatever the folder holds. */
export function footprintsOfReplacing(folder: string, models?: string[]): Footprint[] {
  const kinds = new Set<ResultKind>([models ? 'comparison' : 'run']).add(
    kindOf(folder) ?? (models ? 'comparison' : 'run'),
  );
  const runs = new Set([...runsIn(folder), ...(models ?? []).map(modelFolder)]);
  return [
    { folder, names: [...new Set([...kinds].flatMap(filesOf))] },
    ...[...runs].map((name) => runFootprint(join(folder, name))),
  ];
}

/** What is finished stays, so the user's edits to its report are in nobody's way. */
function footprintsOfResuming(folder: string, { kind, models = [] }: Claim): Footprint[] {
  if (kind === 'survey' || kind === 'contrast') return [{ folder, names: RESULT_FILES[kind].data }];
  if (kind === 'run') return isFinished(folder) ? [] : [runFootprint(folder)];
  const ranked = hasRecord(folder, COMPARISON_FILE) ? readRanking(folder).models.map(({ name }) => name) : [];
  const waiting = models.map((name) => join(folder, modelFolder(name))).filter((run) => !isFinished(run));
  const stays = waiting.length === 0 && ranked.toSorted().join('\n') === models.toSorted().join('\n');
  return [{ folder, names: stays ? RESULT_FILES[kind].data : filesOf(kind) }, ...waiting.map(runFootprint)];
}

function checkKind(folder: string, kind: ResultKind): void {
  const [held, whole] = [kindOf(folder), wholeOf(folder)];
  if (whole)
    throw new InputError(
      `${folder} is a part of the ${whole.kind} in ${whole.folder}.`,
      `Repeat that ${whole.kind} to change it, or ${ELSEWHERE}.`,
    );
  if (held && held !== kind)
    throw new InputError(
      `${folder} holds a ${held}, so it cannot take a ${kind} too.`,
      `Choose another ${setting('out')}, or delete that ${held}.`,
    );
}

/** The remains of a result count as one, such as a run whose record has been deleted. */
function checkVacant(folder: string, kind: ResultKind, footprints: Footprint[]): void {
  if (footprints.every((place) => ownership(place.folder, place.names).ours.length === 0)) return;
  const clashes = clashesIn(footprints);
  const also =
    clashes.length > 0 ? ` It also has ${clashes.join(', ')}, which Spicule would not replace.` : '';
  const [resume, overwrite] = [setting('resume'), setting('overwrite')];
  if (kind === 'comparison')
    throw new InputError(
      `${folder} holds a comparison.${also}`,
      `Add ${resume} to finish it or to add models, or ${overwrite} to start again.`,
    );
  if (kind === 'contrast')
    throw new InputError(
      `${folder} holds a contrast.${also}`,
      `Add ${overwrite} to replace it, or ${ELSEWHERE}. Tests that were stopped go on with ${resume}.`,
    );
  if (isFinished(folder) || !holdsRun(folder))
    throw new InputError(
      `${folder} holds a finished run.${also}`,
      `Add ${overwrite} to replace it, or ${ELSEWHERE}.`,
    );
  throw new InputError(
    `${folder} holds an unfinished run.${also}`,
    `Add ${resume} to continue it, or ${overwrite} to start again.`,
  );
}

export function resumeError(folder: string, changes: string[]): InputError {
  return new InputError(
    `The ${kindOf(folder) ?? 'comparison'} in ${folder} cannot be resumed: ${changes.join('; ')}.`,
    `Repeat the original command with ${setting('resume')}, or ${ELSEWHERE}.`,
  );
}

/** Evidences can be ranked only if they are of the same spectra, summarised by the same version. */
function comparisonDifferences(folder: string, records: RunRecord[]): string[] {
  const asked = new Map(records.map((record) => [modelFolder(record.model.name), record]));
  const names = [...new Set([...asked.keys(), ...runsIn(folder)])].filter((name) =>
    holdsRun(join(folder, name)),
  );
  const stored = names.map((name) => ({ name, record: readRecord(join(folder, name)) }));
  const fitsMore = [...asked.keys()].some((name) => !isFinished(join(folder, name)));
  const changes = stored.flatMap(({ name, record }) => {
    const wanted = asked.get(name);
    if (!wanted) {
      // Each lighting has a disc of its own by default.
      const alike = records.find(({ model }) => model.lighting === record.model.lighting);
      return changedData(record, alike ?? { ...records[0], illuminationSha256: record.illuminationSha256 });
    }
    if (fitsMore && record.programVersion !== wanted.programVersion && isFinished(join(folder, name)))
      return `Spicule ${record.programVersion} fitted ${quote(name)}, and the fits of two versions cannot be ranked`;
    const twin = stored.find((other) => other.record.programVersion === record.programVersion);
    if (twin?.record.observationSha256 !== record.observationSha256) return SPECTRA_DIFFER;
    return differences(record, wanted).map((change) =>
      change === SPECTRA_DIFFER ? change : `for ${quote(name)}, ${change}`,
    );
  });
  return [...new Set(changes)];
}

function checkResumable(folder: string, claim: Claim): void {
  const { kind, records, models = [] } = claim;
  if (kind === 'survey' || kind === 'contrast') return;
  const runs = kind === 'run' ? [folder] : models.map((name) => join(folder, modelFolder(name)));
  for (const run of runs) if (!holdsRun(run)) checkVacant(run, 'run', [runFootprint(run)]);
  if (!records || (kind === 'run' && !holdsRun(folder))) return;
  const changes =
    kind === 'run' ? differences(readRecord(folder), records[0]) : comparisonDifferences(folder, records);
  if (changes.length > 0) throw resumeError(folder, changes);
}

/** Throws unless the folder may take what is claimed. It writes nothing. */
export function checkFolder(folder: string, claim: Claim): void {
  const { kind, existing, models, inputs } = claim;
  checkKind(folder, kind);
  for (const name of models ?? []) {
    const run = join(folder, modelFolder(name));
    if ((kindOf(run) ?? 'run') !== 'run') checkKind(run, 'run');
  }
  if (existing === 'resume') checkResumable(folder, claim);
  const replaced = (): Footprint[] =>
    kind === 'contrast' ? [{ folder, names: filesOf(kind) }] : footprintsOfReplacing(folder, models);
  const footprints = existing === 'resume' ? footprintsOfResuming(folder, claim) : replaced();
  if (existing === 'refuse') checkVacant(folder, kind, footprints);
  // A run that is resumed keeps its spectra and its record, so they may be its inputs.
  checkFootprints(footprints, existing === 'resume' ? [] : inputs);
}

/** Asks the rule, locks the folder, and clears what is to be replaced. Returns the function that frees it. */
export async function claimFolder(folder: string, claim: Claim): Promise<() => void> {
  const asked = (claim.models ?? []).map(modelFolder);
  const releases = [lockFolder(folder)];
  const release = (): void => releases.toReversed().forEach((free) => free());
  try {
    checkFolder(folder, claim);
    const runs = [...new Set([...runsIn(folder), ...asked])];
    const begun = runs.map((name) => join(folder, name)).filter(holdsRun);
    for (const run of begun) releases.push(() => removeIfEmpty(run), lockFolder(run));
    if (claim.existing === 'overwrite') {
      if (runs.length > 0) listRuns(folder, runs);
      removeResult(folder);
    } else for (const run of begun.filter(isFinished)) await readRun(run);
    if (asked.length > 0) listRuns(folder, claim.existing === 'overwrite' ? asked : runs);
    return release;
  } catch (error) {
    release();
    throw error;
  }
}
