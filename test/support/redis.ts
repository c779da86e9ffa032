import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';

/** A loopback port that was free, and has just been closed again. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function selfSigned(folder: string) {
  const [certificate, key] = ['redis.crt', 'redis.key'].map((name) => join(folder, name));
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=spicule';
  const rest = ['-addext', 'subjectAltName=IP:127.0.0.1', '-out', certificate, '-keyout', key];
  execFileSync('openssl', [...request.split(' '), ...rest], { stdio: 'ignore' });
  return { certificate, key };
}

/** A Redis of our own on loopback, which stores nothing on disk. With `tls`, its certificate is made in `folder`. */
export async function startRedis(folder: string, { password = '', tls = false } = {}) {
  const port = await freePort();
  const files = tls ? selfSigned(folder) : undefined;
  const settings = {
    bind: '127.0.0.1',
    dir: folder,
    save: '',
    requirepass: password,
    port: files ? 0 : port,
    ...(files && {
      'tls-port': port,
      'tls-cert-file': files.certificate,
      'tls-key-file': files.key,
      'tls-auth-clients': 'no',
    }),
  };
  const launch = () =>
    spawn(
      'redis-server',
      Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]),
      { stdio: 'ignore' },
    );
  let server = launch();
  const client = new Redis({
    host: '127.0.0.1',
    port,
    password,
    tls: files && { ca: readFileSync(files.certificate) },
    retryStrategy: () => 50,
    maxRetriesPerRequest: 200,
  }).on('error', () => undefined);
  await client.ping();
  const kill = async () => server.kill('SIGKILL') && (await once(server, 'exit'));
  return {
    url: `${tls ? 'rediss' : 'redis'}://127.0.0.1:${port}`,
    certificate: files?.certificate,
    client,
    kill,
    /** After `kill`: on the same port, and empty. */
    async restart() {
      server = launch();
      await client.ping();
    },
    async stop() {
      client.disconnect();
      await kill();
    },
  };
}
