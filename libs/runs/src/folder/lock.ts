// Libraries such as proper-lockfile judge a lock by its age alone. A killed run could then not be resumed until its
// lock was stale, and a run that computed for longer than that would lose it. This lock asks whether its holder lives.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { removeHalfWritten, writeFileAtomic } from '@spicule/io';
import { InputError, setting } from '@spicule/messages';
import { removeIfEmpty } from './ledger';

const LOCK_NAME = /^\.lock-(\d+)-(.*)\.pid$/;
const HEARTBEAT_MS = 30_000;
/** A process on another machine cannot be asked, so it counts as dead once it has missed this many heartbeats. */
const MISSED_HEARTBEATS = 6;

const host = (): string => encodeURIComponent(hostname());

/** Linux tells when a process started, which sets it apart from a later one with its number, and from a corpse. */
function startOf(pid: number): string {
  try {
    const [state, ...fields] = (readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1) ?? '').split(
      ' ',
    );
    return state === 'Z' ? 'dead' : fields[18];
  } catch {
    return '';
  }
}

function isHeld(path: string, pid: number, lockHost: string): boolean {
  try {
    if (lockHost !== host()) return Date.now() - statSync(path).mtimeMs < MISSED_HEARTBEATS * HEARTBEAT_MS;
    process.kill(pid, 0);
    return readFileSync(path, 'utf8') === startOf(pid);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

const heldHere = new Set<string>();

/**
 * Claims a folder, making it for as long as need be, and returns the function that frees it. Each process writes its own file
 * before it looks for others, so two can never both succeed.
 */
export function lockFolder(folder: string): () => void {
  const lock = resolve(folder, `.lock-${process.pid}-${host()}.pid`);
  if (heldHere.has(lock))
    throw new InputError(`${folder} is in use by this process.`, 'Choose another folder.');
  const claim = (): void => writeFileAtomic(lock, startOf(process.pid));
  const isNew = !existsSync(folder);
  claim();
  for (const name of readdirSync(folder)) {
    const [, pid, lockHost] = LOCK_NAME.exec(name) ?? [];
    const path = resolve(folder, name);
    if (pid === undefined || path === lock) continue;
    if (isHeld(path, Number(pid), lockHost)) {
      rmSync(lock);
      throw new InputError(
        `${folder} is in use by process ${pid} on ${lockHost}.`,
        `Wait for it, or choose another ${setting('out')}. If it is not Spicule, delete ${path}.`,
      );
    }
    rmSync(path, { force: true });
    // Its holder was killed, perhaps in the middle of a file.
    removeHalfWritten(folder);
  }
  const heartbeat = setInterval(() => {
    try {
      claim();
    } catch {
      // The next checkpoint reports a full or missing disk.
    }
  }, HEARTBEAT_MS).unref();
  heldHere.add(lock);
  return () => {
    clearInterval(heartbeat);
    heldHere.delete(lock);
    rmSync(lock, { force: true });
    if (isNew) removeIfEmpty(folder);
  };
}
