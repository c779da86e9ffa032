import { setFlagsFromString } from 'node:v8';
import { memoryFailure } from './address-limit';

/** One module's two builds, in base64. */
export interface WasmBuilds {
  simd: string;
  relaxedSimd: string;
}

function allocating<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof RangeError ? memoryFailure(error) : error;
  }
}

/** A compiled kernel module, with a bump allocator over its memory. */
export class WasmModule<Exports> {
  readonly exports: Exports;
  private readonly memory: WebAssembly.Memory;
  private readonly base: number;
  private top: number;

  constructor(builds: WasmBuilds) {
    const relaxed = Buffer.from(builds.relaxedSimd, 'base64');
    // Node 20 has fused multiply-add only behind this flag; later versions have it on.
    if (!WebAssembly.validate(relaxed) && process.versions.node.startsWith('20.')) {
      setFlagsFromString('--experimental-wasm-relaxed-simd');
    }
    const bytes = WebAssembly.validate(relaxed) ? relaxed : Buffer.from(builds.simd, 'base64');
    const { exports } = allocating(() => new WebAssembly.Instance(new WebAssembly.Module(bytes)));
    this.exports = exports as Exports;
    this.memory = exports.memory as WebAssembly.Memory;
    this.base = this.top = this.memory.buffer.byteLength;
  }

  /** Frees everything that was allocated. */
  reset(): void {
    this.top = this.base;
  }

  /** Runs `work`, then frees what it allocated. */
  scope<T>(work: () => T): T {
    const top = this.top;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** The address of room for `count` 32-bit values, not cleared. It may move memory, which voids earlier views. */
  allocate(count: number): number {
    const address = this.top;
    this.top += Math.ceil((count * 4) / 64) * 64;
    const missing = this.top - this.memory.buffer.byteLength;
    if (missing > 0) allocating(() => this.memory.grow(Math.ceil(missing / 65536)));
    return address;
  }

  /** Allocates a copy of `values`. */
  put(values: ArrayLike<number>): number {
    const address = this.allocate(values.length);
    this.floats(address, values.length).set(values);
    return address;
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, count);
  }

  integers(address: number, count: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, count);
  }
}
