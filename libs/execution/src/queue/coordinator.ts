import { EventEmitter } from 'node:events';
import type { Backend } from '@spicule/devices';
import type { Cluster, ClusterEvents } from '../cluster';
import { parseAddress } from './address';
import { connect, evictionNote, watchConnection } from './connection';
import { QueueExecutor } from './queue-executor';
import { expireStrays } from './store';

const LIFETIME_MS = 60_000;

export interface QueuePlan {
  url: string;
  password?: string;
  /** Binds the workers. Without it, each uses its own best. */
  backend?: Backend;
  /** How long the keys of an abandoned run stay. */
  lifetimeMs?: number;
}

/** The workers of a Redis server. */
export async function openQueue({ url, password, backend, ...rest }: QueuePlan): Promise<Cluster> {
  const address = parseAddress(url, password);
  const redis = await connect(address);
  const events = new EventEmitter<ClusterEvents>();
  const link = {
    redis,
    address,
    events,
    backend: backend ?? null,
    lifetimeMs: rest.lifetimeMs ?? LIFETIME_MS,
  };
  watchConnection(redis, address, (text) => events.emit('note', text));
  redis.on('reconnecting', () => events.emit('status', 'waiting for the queue'));
  // The caller listens by the time that the server answers.
  evictionNote(redis, address).then(
    (note) => note && events.emit('note', note),
    () => undefined,
  );
  // Only a courtesy to the server: the run does not depend on it.
  expireStrays(redis, link.lifetimeMs).catch(() => undefined);
  let latest: { close(): Promise<void> } | undefined;
  return {
    events,
    executor: (work) => (latest = new QueueExecutor(link, work)),
    async close() {
      await latest?.close();
      redis.disconnect();
    },
  };
}
