// No message here may quote the URL, which can hold a password.
import { isIP } from 'node:net';
import { InputError, setting } from '@spicule/messages';
import type { RedisOptions } from 'ioredis';

export interface Address {
  /** The URL without its user and password, for messages. */
  label: string;
  options: Pick<RedisOptions, 'host' | 'port' | 'db' | 'username' | 'password' | 'tls'>;
}

const DEFAULT_PORT = 6379;

function readUrl(text: string): Address | undefined {
  const url = new URL(text);
  // A password with a bare / ? or # would be taken for a port and a path.
  const plain = /^(\/\d{0,5})?$/.test(url.pathname) && !/[?#]/.test(text);
  if (!['redis:', 'rediss:'].includes(url.protocol) || url.hostname === '' || !plain) return undefined;
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const port = Number(url.port || DEFAULT_PORT);
  const db = Number(url.pathname.slice(1));
  return {
    label: `${url.protocol}//${url.hostname}:${port}${db > 0 ? `/${db}` : ''}`,
    options: {
      host,
      port,
      db,
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || undefined,
      tls: url.protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
    },
  };
}

/** @param password stands in if the URL has none */
export function parseAddress(text: string, password?: string): Address {
  let address: Address | undefined;
  try {
    address = readUrl(text);
  } catch {
    // Its error holds the URL.
  }
  if (!address) {
    throw new InputError(
      `${setting('queue')} is not the URL of a Redis server.`,
      'Write redis://HOST:PORT, or rediss://HOST:PORT for TLS, and put the password in SPICULE_QUEUE_PASSWORD. In a URL, a password needs percent-encoding.',
    );
  }
  address.options.password ??= password || undefined;
  return address;
}
