// Our keys on the server. BullMQ gives its own no lifetime, so that is done here too.
//
//   spicule:runs            id → announcement
//   spicule:problem:SHA256  a setup, shared by the runs that have it
//   spicule:run:ID:alive    there for as long as the run renews it
//   spicule:run:ID:inbox    messages from workers
//   spicule:run:ID:…        the run's BullMQ queue
import type { Redis } from 'ioredis';
import { MAX_SETUP_BYTES, type StoredSetup } from './stored-setup';

export const QUEUE_PREFIX = 'spicule:run';
const RUNS = 'spicule:runs';
const MAX_ANNOUNCEMENT_BYTES = 4096;
const MESSAGES_AT_ONCE = 1000;

const runKey = (run: string, name = ''): string => `${QUEUE_PREFIX}:${run}:${name}`;
const problemKey = (sha256: string): string => `spicule:problem:${sha256}`;

/** All of a run's keys but its jobs'. Finished jobs are removed, so every job is in `wait` or `active`. */
const NAMES = `{'alive', 'inbox', 'wait', 'active', 'marker', 'meta', 'id', 'events', 'stalled'}`;

/** A lifetime of 0 deletes. Locks have lifetimes of their own, which must not grow. */
const EXPIRE = `
local function expire(run, ms)
  for _, list in ipairs({'wait', 'active'}) do
    for _, job in ipairs(redis.call('LRANGE', run .. list, 0, -1)) do
      redis.call('PEXPIRE', run .. job, ms)
      if ms == '0' then redis.call('DEL', run .. job .. ':lock') end
    end
  end
  for _, name in ipairs(${NAMES}) do redis.call('PEXPIRE', run .. name, ms) end
  if ms == '0' then redis.call('DEL', run .. 'stalled-check') end
end
local function outlast(key, ms)
  if redis.call('PTTL', key) < tonumber(ms) then redis.call('PEXPIRE', key, ms) end
end`;

const ANNOUNCE = `${EXPIRE}
local run, id, ms, problem = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
redis.call('SET', problem, ARGV[5], 'KEEPTTL')
redis.call('SET', run .. 'alive', '', 'PX', ms)
redis.call('HSET', '${RUNS}', id, ARGV[6])
outlast(problem, ms)
outlast('${RUNS}', ms)`;

const RENEW = `${EXPIRE}
local run, id, ms, problem = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
if redis.call('EXISTS', run .. 'alive', problem) + redis.call('HEXISTS', '${RUNS}', id) < 3 then return 0 end
expire(run, ms)
outlast(problem, ms)
outlast('${RUNS}', ms)
return 1`;

const REMOVE = `${EXPIRE}
local run, id, problem, sha256 = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
expire(run, '0')
redis.call('HDEL', '${RUNS}', id)
for _, other in ipairs(redis.call('HVALS', '${RUNS}')) do
  if string.find(other, sha256, 1, true) then return end
end
redis.call('DEL', problem)`;

const LIST = `${EXPIRE}
local living = {}
for _, id in ipairs(redis.call('HKEYS', '${RUNS}')) do
  local run = '${QUEUE_PREFIX}:' .. id .. ':'
  if redis.call('EXISTS', run .. 'alive') == 1 then
    table.insert(living, {id, string.sub(redis.call('HGET', '${RUNS}', id), 1, ${MAX_ANNOUNCEMENT_BYTES})})
  else
    expire(run, '0')
    redis.call('HDEL', '${RUNS}', id)
  end
end
return living`;

/** Redis drops an empty list with its lifetime, so a worker may have made it anew without one. */
const SEND = `
local run = ARGV[1]
local ms = redis.call('PTTL', run .. 'alive')
if ms <= 0 then return end
redis.call('RPUSH', run .. 'inbox', ARGV[2])
for _, name in ipairs(${NAMES}) do
  if redis.call('PTTL', run .. name) == -1 then redis.call('PEXPIRE', run .. name, ms) end
end`;

const TAKE = `
local messages = redis.call('LRANGE', ARGV[1], 0, ${MESSAGES_AT_ONCE - 1})
redis.call('LTRIM', ARGV[1], #messages, -1)
return messages`;

/** A worker sends its answer before it lets go of a job, so the list says nothing while messages wait. */
const HELD = `
local run = ARGV[1]
if redis.call('LLEN', run .. 'inbox') > 0 then return false end
local held = {}
for _, list in ipairs({'wait', 'active'}) do
  for _, job in ipairs(redis.call('LRANGE', run .. list, 0, -1)) do
    if redis.call('HEXISTS', run .. job, 'data') == 1 then table.insert(held, job) end
  end
end
return held`;

/** A run's hold on the server. */
export interface Lease {
  id: string;
  problem: StoredSetup;
  lifetimeMs: number;
}

const leaseArguments = ({ id, problem, lifetimeMs }: Lease): (string | number)[] => [
  runKey(id),
  id,
  lifetimeMs,
  problemKey(problem.sha256),
];

export async function announceRun(redis: Redis, lease: Lease, announcement: string): Promise<void> {
  await redis.eval(ANNOUNCE, 0, ...leaseArguments(lease), lease.problem.bytes, announcement);
}

/** False if the server has forgotten the run. */
export async function renewRun(redis: Redis, lease: Lease): Promise<boolean> {
  return (await redis.eval(RENEW, 0, ...leaseArguments(lease))) === 1;
}

export async function removeRun(redis: Redis, { id, problem }: Lease): Promise<void> {
  await redis.eval(REMOVE, 0, runKey(id), id, problemKey(problem.sha256), problem.sha256);
}

/** id → announcement. It clears away what is left of abandoned runs. */
export async function listRuns(redis: Redis): Promise<Map<string, string>> {
  return new Map((await redis.eval(LIST, 0)) as [string, string][]);
}

/** Undefined if its run has just ended. */
export async function fetchProblem(redis: Redis, sha256: string): Promise<StoredSetup | undefined> {
  // One that is too long is cut short, and so fails its hash.
  const bytes = await redis.getrangeBuffer(problemKey(sha256), 0, MAX_SETUP_BYTES - 1);
  return bytes.length === 0 ? undefined : { sha256, bytes };
}

/** A message to a run that has gone is dropped. */
export async function sendMessage(redis: Redis, run: string, text: string): Promise<void> {
  await redis.eval(SEND, 0, runKey(run), text);
}

/** Blocks the connection until there is a message, or the time is up. */
export async function takeMessages(redis: Redis, run: string, waitS: number): Promise<string[]> {
  const inbox = runKey(run, 'inbox');
  const [first, rest] = await Promise.all([redis.blpop(inbox, waitS), redis.eval(TAKE, 0, inbox)]);
  return [...(first ? [first[1]] : []), ...(rest as string[])];
}

/** The jobs that wait for a worker or are with one. Undefined if that cannot be told just now. */
export async function heldJobs(redis: Redis, run: string): Promise<string[] | undefined> {
  return ((await redis.eval(HELD, 0, runKey(run))) as string[] | null) ?? undefined;
}

export function countWaitingJobs(redis: Redis, run: string): Promise<number> {
  return redis.llen(runKey(run, 'wait'));
}

/** A process that is killed between making a key and giving it a lifetime leaves one without. */
export async function expireStrays(redis: Redis, lifetimeMs: number): Promise<void> {
  for await (const keys of redis.scanStream({ match: `${QUEUE_PREFIX}:*`, count: 1000 })) {
    await Promise.all(
      (keys as string[]).map(async (key) => (await redis.pttl(key)) === -1 && redis.pexpire(key, lifetimeMs)),
    );
  }
}
