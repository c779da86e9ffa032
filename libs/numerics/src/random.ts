import { logGamma } from './special';

/** Names one stream of random numbers: 64 bits, as two unsigned words. */
export type Key = readonly [number, number];

function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return (x ^ (x >>> 15)) >>> 0;
}

function absorb([high, low]: Key, word: number): Key {
  const left = mix(low ^ mix(high + word + 0x9e3779b9));
  return [left, mix(high ^ mix(left + 0x85ebca6b))];
}

/** The key of a part of the work, such as a stage and a particle. It depends on nothing but its arguments. */
export function childKey(parent: Key, ...path: (string | number)[]): Key {
  let key = parent;
  for (const step of path) {
    if (typeof step === 'number') {
      key = absorb(absorb(key, step >>> 0), Math.floor(step / 2 ** 32));
    } else {
      for (let i = 0; i < step.length; i++) key = absorb(key, step.charCodeAt(i));
      key = absorb(key, -step.length);
    }
  }
  return key;
}

export function seedKey(seed: number): Key {
  return childKey([0x243f6a88, 0x13198a2e], seed);
}

/** The xoshiro128** generator (Blackman and Vigna), with the distributions that we draw from. */
export class Random {
  private readonly state: Int32Array;
  private spare = NaN;

  constructor(key: Key) {
    this.state = Int32Array.of(...absorb(key, 1), ...absorb(key, 2));
  }

  /** 32 random bits. */
  word(): number {
    const s = this.state;
    const scaled = Math.imul(s[1], 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return result >>> 0;
  }

  /** Never 0 or 1. */
  uniform(): number {
    return (this.word() + 0.5) / 2 ** 32;
  }

  /** From 0 to `count` − 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    if (!Number.isNaN(this.spare)) {
      const value = this.spare;
      this.spare = NaN;
      return value;
    }
    const radius = Math.sqrt(-2 * Math.log(this.uniform()));
    const angle = 2 * Math.PI * this.uniform();
    this.spare = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }

  /** Marsaglia and Tsang's method, with unit scale. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    for (;;) {
      const x = this.normal();
      const v = (1 + x / Math.sqrt(9 * d)) ** 3;
      if (v > 0 && Math.log(this.uniform()) < (x * x) / 2 + d * (1 - v + Math.log(v))) return d * v;
    }
  }

  beta(alpha: number, beta: number): number {
    const x = this.gamma(alpha);
    return x / (x + this.gamma(beta) + Number.MIN_VALUE);
  }

  /** By multiplying uniforms for small means, and by Hörmann's transformed rejection (PTRS) for the rest. */
  poisson(mean: number): number {
    if (!(mean >= 10)) {
      let count = 0;
      const limit = Math.exp(-mean);
      for (let product = this.uniform(); product > limit; product *= this.uniform()) count++;
      return count;
    }
    const b = 0.931 + 2.53 * Math.sqrt(mean);
    const a = -0.059 + 0.02483 * b;
    for (;;) {
      const u = this.uniform() - 0.5;
      const v = this.uniform();
      const edge = 0.5 - Math.abs(u);
      const count = Math.floor(((2 * a) / edge + b) * u + mean + 0.43);
      if (edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
      if (count < 0 || (edge < 0.013 && v > edge)) continue;
      const height = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (edge * edge) + b);
      if (Math.log(height) <= count * Math.log(mean) - mean - logGamma(count + 1)) return count;
    }
  }
}
