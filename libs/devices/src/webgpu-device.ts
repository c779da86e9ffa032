// WebGPU reports no fault where it happens: a failed call does nothing, and its buffers read as zeros. So every
// call is made inside error scopes, and no values come back before those have been found empty.
import { setImmediate } from 'node:timers/promises';
import { setting } from '@spicule/messages';

export interface Shader {
  name: string;
  /** WGSL with one entry point, `main`, and its buffers in group 0. */
  code: string;
}

interface Pipeline {
  pipeline: GPUComputePipeline;
  bindings: { name: string; binding: number }[];
}

/** GPUBufferUsage and GPUMapMode, which Node does not have as globals. */
const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [0x1, 0x4, 0x8, 0x80];
const FAULTS: GPUErrorFilter[] = ['out-of-memory', 'internal', 'validation'];
const LEAST_BUFFER_BYTES = 256;
const NAP_MS = 0.5;
const nap = new Int32Array(new SharedArrayBuffer(4));

/** Dawn polls on every turn of the event loop, which would keep a core busy for as long as the device works. */
async function napUntil(promise: Promise<unknown>): Promise<void> {
  let settled = false;
  void Promise.allSettled([promise]).then(() => (settled = true));
  for (await setImmediate(); !settled; await setImmediate()) Atomics.wait(nap, 0, 0, NAP_MS);
}

export class CheckedDevice {
  /** Running totals. `buffers` counts those that are alive. */
  readonly usage = { launches: 0, readBacks: 0, buffers: 0 };
  private readonly pipelines = new Map<Shader, Pipeline>();
  private checks: Promise<void> = Promise.resolve();
  /** The first fault, other than a want of memory. There is no going on after it. */
  private fault?: string;
  /** Each read ends a period. A buffer dates from the earliest period of any that it was launched with. */
  private period = 0;
  private readonly dates = new WeakMap<GPUBuffer, number>();
  /** The last period in which memory ran out. Only buffers of a later date are sound. */
  private shortage = { period: -1, message: '' };

  constructor(private readonly device: GPUDevice) {
    void device.lost.then(({ message }) => (this.fault ??= `was lost: ${message}`));
    this.openScopes();
  }

  /** Full of zeros, unless `values` are given. */
  allocate(bytes: number, values?: ArrayBufferView<ArrayBuffer>): GPUBuffer {
    const limit = Math.min(this.device.limits.maxStorageBufferBindingSize, this.device.limits.maxBufferSize);
    if (bytes > limit) {
      const [wanted, most] = [bytes, limit].map((size) => Math.ceil(size / 2 ** 20));
      throw new Error(
        `A tensor of ${wanted} MiB is beyond the ${most} MiB that this WebGPU device can bind.\n` +
          `Choose fewer ${setting('heights')} or ${setting('profiles')}, or use ${setting('backend', 'wasm')}.`,
      );
    }
    const size = Math.max(bytes, LEAST_BUFFER_BYTES);
    const buffer = this.device.createBuffer({ size, usage: STORAGE | COPY_SRC | COPY_DST });
    this.dates.set(buffer, this.period);
    this.usage.buffers++;
    if (values) this.device.queue.writeBuffer(buffer, 0, values);
    return buffer;
  }

  /** Work that has been launched keeps the buffer until it is done. */
  free(buffer: GPUBuffer): void {
    buffer.destroy();
    this.usage.buffers--;
  }

  /** Each launch is submitted alone, since a driver's watchdog may time a whole submission. */
  launch(shader: Shader, buffers: Record<string, GPUBuffer>, [x, y = 1, z = 1]: number[]): void {
    const { pipeline, bindings } = this.compile(shader);
    const entries = bindings.map(({ name, binding }) => ({ binding, resource: { buffer: buffers[name] } }));
    const date = Math.min(...entries.map(({ resource }) => this.dateOf(resource.buffer)));
    for (const { resource } of entries) this.dates.set(resource.buffer, date);
    const encoder = this.device.createCommandEncoder({ label: shader.name });
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(x, y, z);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
    this.usage.launches++;
  }

  /** Throws if anything that has gone wrong on the device may have spoiled the values. */
  async read(buffer: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    const staging = this.device.createBuffer({ size: bytes, usage: MAP_READ | COPY_DST });
    const encoder = this.device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer, 0, staging, 0, bytes);
    this.device.queue.submit([encoder.finish()]);
    this.usage.readBacks++;
    const mapped = staging.mapAsync(MAP_READ).catch((error: Error) => error);
    const outcome = Promise.all([mapped, this.checkScopes()]);
    try {
      await napUntil(outcome);
      const [refusal] = await outcome;
      const fault =
        this.fault ??
        (this.dateOf(buffer) <= this.shortage.period
          ? `ran out of memory: ${this.shortage.message}`
          : undefined) ??
        (refusal && `gave no values back: ${refusal.message}`);
      if (fault)
        throw new Error(
          `The WebGPU device ${fault.trim()}\nFree the GPU and run again, or use ${setting('backend', 'wasm')}.`,
        );
      return staging.getMappedRange().slice(0);
    } finally {
      staging.destroy();
    }
  }

  private dateOf(buffer: GPUBuffer): number {
    return this.dates.get(buffer) ?? 0;
  }

  private compile(shader: Shader): Pipeline {
    let compiled = this.pipelines.get(shader);
    if (!compiled) {
      const { name: label, code } = shader;
      const compute = { module: this.device.createShaderModule({ label, code }), entryPoint: 'main' };
      const declarations = [...code.matchAll(/@binding\((\d+)\)\s+var<[^>]+>\s+(\w+)/g)];
      compiled = {
        pipeline: this.device.createComputePipeline({ label, layout: 'auto', compute }),
        bindings: declarations.map(([, binding, name]) => ({ name, binding: Number(binding) })),
      };
      this.pipelines.set(shader, compiled);
    }
    return compiled;
  }

  private openScopes(): void {
    for (const filter of FAULTS.toReversed()) this.device.pushErrorScope(filter);
  }

  /** Settles after all earlier checks: a read that is still waiting may have taken this one's errors. */
  private checkScopes(): Promise<void> {
    const errors = FAULTS.map(() => this.device.popErrorScope().catch((error: Error) => error));
    this.openScopes();
    const period = this.period++;
    this.checks = Promise.all([this.checks, ...errors]).then(([, memory, internal, validation]) => {
      // A buffer that found no memory also makes every use of it invalid.
      if (memory) this.shortage = { period, message: memory.message };
      else if (internal) this.fault ??= `failed: ${internal.message}`;
      else if (validation) this.fault ??= `refused a kernel: ${validation.message}`;
    });
    return this.checks;
  }
}
