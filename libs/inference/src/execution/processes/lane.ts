import { type ChildProcess, fork } from 'node:child_process';
import type { Setup, Task } from '../task';
import type { Order, Reply, Simulated, Started } from './protocol';

export interface LanePlan {
  entry: URL;
  /** May be `auto`. */
  backend: string;
  /** What `auto` may count on. */
  workers?: number;
  /** For CUDA_VISIBLE_DEVICES. */
  gpu?: string;
}

/** One simulating process. Any failure ends it, because a device that has failed once cannot be trusted. */
export class Lane {
  readonly started: Promise<Started>;
  private readonly child: ChildProcess;
  private readonly awaited: { resolve(value: never): void; reject(error: Error): void }[] = [];
  private setup?: Setup;
  private failure?: Error;

  constructor({ entry, backend, workers = 1, gpu }: LanePlan) {
    this.child = fork(entry, [backend, String(workers)], {
      env: { ...process.env, ...(gpu !== undefined && { CUDA_VISIBLE_DEVICES: gpu }) },
      execArgv: [],
      // Keeps typed arrays, NaN and −0.
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.child.on('message', (reply: Reply<never>) => {
      if ('value' in reply) this.awaited.shift()?.resolve(reply.value);
      else this.end(Object.assign(new Error(), reply.error));
    });
    this.child.on('error', (error) => this.end(error));
    this.child.on('exit', (status, signal) =>
      this.end(new Error(`its process ended with ${signal ?? `status ${status}`}.`)),
    );
    this.started = this.nextReply();
  }

  get dead(): boolean {
    return this.failure !== undefined;
  }

  /** Replies still to come. */
  get load(): number {
    return this.awaited.length;
  }

  run(setup: Setup, task: Task): Promise<Simulated> {
    const order: Order = setup === this.setup ? { task } : { setup, task };
    this.setup = setup;
    // If the process has gone, its exit tells why.
    this.child.send(order, () => undefined);
    return this.nextReply();
  }

  end(failure: Error): void {
    this.failure ??= failure;
    this.child.kill('SIGKILL');
    for (const { reject } of this.awaited.splice(0)) reject(this.failure);
  }

  private nextReply<T>(): Promise<T> {
    return new Promise((resolve, reject) =>
      this.failure ? reject(this.failure) : this.awaited.push({ resolve, reject }),
    );
  }
}
