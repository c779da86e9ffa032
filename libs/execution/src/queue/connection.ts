import { InputError } from '@spicule/messages';
import { Redis } from 'ioredis';
import type { Address } from './address';

const CONNECT_MS = 4000;
const RECONNECT_MS = 500;
/** A connection that has been silent for this long, with a reply due, is opened again. */
const SILENCE_MS = 60_000;
const PARTING_MS = 2000;
const LEAST_REDIS = 6;

/** The words of a server or a socket. A server that does not know a command repeats its arguments. */
export function reasonOf(error: unknown, { options }: Address): string {
  const { message, code } = error as NodeJS.ErrnoException;
  if (message?.includes('Unknown RESP type')) return 'it does not answer as Redis does';
  const text = (message || code || 'unknown error').replace(/,? with args.*/s, '');
  return (options.password ? text.replaceAll(options.password, '***') : text).trim().slice(0, 300);
}

function explain(error: unknown, address: Address): InputError {
  const reason = reasonOf(error, address).replace(/\.$/, '');
  const queue = `The queue at ${address.label}`;
  const { message = '', name } = error as Error;
  const remedy = 'Set SPICULE_QUEUE_PASSWORD to the password of that Redis server.';
  if (message.startsWith('NOAUTH')) return new InputError(`${queue} wants a password.`, remedy);
  if (message.startsWith('WRONGPASS')) return new InputError(`${queue} refused the password.`, remedy);
  if (/certificate/i.test(message)) {
    return new InputError(
      `${queue} failed the TLS check: ${reason}.`,
      "Use the host name in its certificate, set NODE_EXTRA_CA_CERTS to its authority's file, and start Redis with --tls-auth-clients no.",
    );
  }
  if (name === 'ReplyError')
    return new InputError(
      `${queue} refused the connection: ${reason}.`,
      "Check the URL and Redis's settings.",
    );
  return new InputError(
    `${queue} cannot be reached: ${reason}.`,
    'Check that Redis runs at that host and port, and that the URL starts with rediss:// if and only if it uses TLS.',
  );
}

function checkServer(info: string, { label }: Address): void {
  const major = Number(/^redis_version:(\d+)/m.exec(info)?.[1]);
  if (major < LEAST_REDIS || /^(redis_mode:(cluster|sentinel)|role:slave)/m.test(info)) {
    throw new InputError(
      `The server at ${label} is too old, a replica, or part of a Redis Cluster.`,
      `Use a single Redis server of version ${LEAST_REDIS} or later.`,
    );
  }
}

/** BullMQ would print its own warning at every session, so its check is off, and this stands for it. */
export async function evictionNote(redis: Redis, { label }: Address): Promise<string | undefined> {
  const info = await redis.info('memory');
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
  if (policy === 'noeviction' || /^maxmemory:0\b/m.test(info)) return undefined;
  return `The queue at ${label} drops jobs when it is full, and those must be done again: its maxmemory-policy is ${policy}. Set that to noeviction.`;
}

/** Fails quickly the first time. Later it reconnects for as long as it takes, and holds commands meanwhile. */
export async function connect(address: Address): Promise<Redis> {
  const redis = new Redis({
    ...address.options,
    protocol: 2,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    socketTimeout: SILENCE_MS,
    disconnectTimeout: 100,
  });
  let timer: NodeJS.Timeout | undefined;
  const info = await new Promise<string>((resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${CONNECT_MS / 1000} s`)), CONNECT_MS);
    // This listener stays: without one, ioredis prints every later error.
    redis.on('error', reject);
    redis.once('close', () => reject(new Error('it closed the connection')));
    redis.info().then(resolve, reject);
  })
    .catch((error) => {
      redis.disconnect();
      throw explain(error, address);
    })
    .finally(() => clearTimeout(timer));
  try {
    checkServer(info, address);
  } catch (error) {
    redis.disconnect();
    throw error;
  }
  return redis;
}

/** Tells once of each loss of the server, of each new reason why it stays away, and of its return. */
export function watchConnection(redis: Redis, address: Address, tell: (text: string) => void): void {
  let told: string | undefined;
  redis.on('reconnecting', () => {
    if (told === undefined) tell((told = `Lost the queue at ${address.label}. Waiting for it to come back.`));
  });
  redis.on('error', (error) => {
    const refusal = error.name === 'ReplyError' && explain(error, address).message;
    if (refusal && refusal !== told) tell((told = refusal));
  });
  redis.on('ready', () => {
    if (told !== undefined) tell('The queue is back.');
    told = undefined;
  });
}

/** Gives tidying up a moment. If the server is away, the keys expire by themselves. */
export async function briefly(work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const patience = new Promise((resolve) => (timer = setTimeout(resolve, PARTING_MS)));
  await Promise.race([work.catch(() => undefined), patience]);
  clearTimeout(timer);
}
