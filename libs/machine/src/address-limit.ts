// `ulimit -v`, as batch systems set it. It counts addresses and not memory, and Node reserves 10 GB of them for each
// WebAssembly memory, unless it was started with an option that has the code check its bounds instead.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { readSystemFile } from './system-file';

const OPTION = '--disable-wasm-trap-handler';

/** For each process. Infinity if there is none. */
export function addressLimitBytes(): number {
  return Number(/^Max address space +(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1] ?? Infinity);
}

/** Under a limit, runs this program again with that option, and exits as it does. Otherwise it returns. */
export async function restartWithinAddressLimit(): Promise<void> {
  const options = process.env.NODE_OPTIONS ?? '';
  if (addressLimitBytes() === Infinity || options.includes(OPTION)) return;
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    // In the environment, it reaches the workers too.
    env: { ...process.env, NODE_OPTIONS: `${options} ${OPTION}` },
    stdio: 'inherit',
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    // A terminal sends Ctrl-C to both, and a second one would cut the tidying short.
    process.on(signal, () => (signal === 'SIGINT' && isatty(0)) || child.kill(signal));
  const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  process.exit(status ?? 128 + constants.signals[signal]);
}
