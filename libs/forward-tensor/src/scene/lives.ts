// Births and deaths. A spicule is drawn at the first exposure that sees it. Lives are exponential, so what is left of
// one does not depend on the age, and those that no exposure sees need not be drawn at all.
import { log, type Real, real } from '@spicule/formula';
import { Random, type Key } from '@spicule/numerics';

/** One population's clock. Its lists have an entry for each exposure. */
export interface Lives {
  lifetimeS: number;
  /** Since the last exposure whose forest was all new, so that single precision will do. */
  timesS: number[];
  /** The share of the forest that was born since the exposure before. At 1, the clock starts again. */
  newShares: number[];
  /** The living never outnumber this. */
  most: number;
}

/** In mean lives. Two spicules in a billion last so long. */
const ALL_NEW_AFTER = 20;

/**
 * @param gapsS from the exposure before to each
 * @param expected the mean number of the living
 */
export function livesOf(lifetimeS: number, gapsS: number[], expected: number): Lives {
  const newShares = gapsS.map((gapS, i) =>
    i === 0 || gapS > ALL_NEW_AFTER * lifetimeS ? 1 : -Math.expm1(-gapS / lifetimeS),
  );
  let timeS = 0;
  const timesS = gapsS.map((gapS, i) => (timeS = newShares[i] === 1 ? 0 : timeS + gapS));
  // A Poisson count lies above this less often than once in 10²⁰.
  return { lifetimeS, timesS, newShares, most: Math.ceil(expected + 10 * Math.sqrt(expected) + 30) };
}

/** When a spicule that is new at `nowS` was born, and when it dies, from two uniform numbers. `Roster` does the same. */
export function lifeOf(
  { nowS, newShare, lifetimeS }: Record<'nowS' | 'newShare' | 'lifetimeS', Real>,
  [before, after]: Real[],
): Record<'birthS' | 'deathS', Real> {
  return {
    birthS: nowS.plus(lifetimeS.times(log(real(1).minus(before.times(newShare))))),
    deathS: nowS.minus(lifetimeS.times(log(real(1).minus(after)))),
  };
}

/** Spicules are numbered in single precision. After so many, the first ones' looks return. */
const NUMBERS = 2 ** 24;

/**
 * Who lives at each exposure, for a back end that draws every forest anew: a spicule's number picks its random
 * numbers, so it comes out the same each time. Only one exposure is held.
 */
export class Roster {
  private readonly numbers: Float32Array;
  private readonly birthsS: Float64Array;
  private readonly deathsS: Float64Array;
  private state: { exposure: number; living: number; born: number; random: Random };

  /** @param births the spicules that are new at each exposure */
  constructor(
    private readonly lives: Lives,
    private readonly births: number[],
    private readonly key: Key,
  ) {
    this.numbers = new Float32Array(lives.most);
    [this.birthsS, this.deathsS] = [new Float64Array(lives.most), new Float64Array(lives.most)];
    this.state = this.start();
  }

  private start(): Roster['state'] {
    return { exposure: -1, living: 0, born: 0, random: new Random(this.key) };
  }

  private advance(): void {
    const { state, numbers, birthsS, deathsS } = this;
    const { lifetimeS, timesS, newShares } = this.lives;
    const exposure = ++state.exposure;
    const [nowS, newShare] = [timesS[exposure], newShares[exposure]];
    let living = 0;
    for (let i = 0; newShare < 1 && i < state.living; i++) {
      if (deathsS[i] <= nowS) continue;
      numbers[living] = numbers[i];
      birthsS[living] = birthsS[i];
      deathsS[living++] = deathsS[i];
    }
    for (let left = this.births[exposure]; left > 0; left--) {
      numbers[living] = state.born++ % NUMBERS;
      birthsS[living] = nowS + lifetimeS * Math.log(1 - state.random.uniform() * newShare);
      deathsS[living++] = nowS - lifetimeS * Math.log(state.random.uniform());
    }
    state.living = living;
  }

  /** Going back means starting again, so ask in order. */
  count(exposure: number): number {
    if (exposure < this.state.exposure) this.state = this.start();
    while (this.state.exposure < exposure) this.advance();
    return this.state.living;
  }

  /** Writes each living spicule's number and its age in seconds, in pairs. */
  write(exposure: number, to: Float32Array): void {
    const nowS = this.lives.timesS[exposure];
    for (let i = 0, living = this.count(exposure); i < living; i++) {
      to[2 * i] = this.numbers[i];
      to[2 * i + 1] = nowS - this.birthsS[i];
    }
  }
}
