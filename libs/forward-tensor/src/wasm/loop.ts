// One generated loop over columns of spicules or hits, four at a time.
import { range } from '@spicule/numerics';
import { type Code, f32x4, i32, i32x4, local, renumber, repeat, type Routine, TYPE, v128 } from './encoding';

/**
 * Reads columns from `from` and writes columns from `to`. They are `bytes` long. Returns the end of what it packed.
 * @param context the address of the words that `Context` lists
 */
export type Kernel = (context: number, from: number, to: number, bytes: number, rayMm: number) => number;

const PARAMETERS = [TYPE.i32, TYPE.i32, TYPE.i32, TYPE.i32, TYPE.f32];
const [CONTEXT, FROM, TO, BYTES, RAY] = PARAMETERS.keys();
/** The local that holds the place in the columns, in bytes. */
const OFFSET = PARAMETERS.length;

/** The table of assembly/lanes.ts. */
export const PACKINGS = 'packings';

/** A word that the loops read. V8 rebuilds a vector literal at every use, so even constants come from memory. */
export type Word = { constant: number } | { value: string } | { table: string };

/** What the loops of one module share. The host fills in the words for each scene. */
export class Context {
  readonly words: Word[] = [];
  private readonly offsets = new Map<string, number>();

  /** @param stride between columns, in bytes */
  constructor(readonly stride: number) {}

  offsetOf(word: Word): number {
    const key = JSON.stringify(word);
    const offset = this.offsets.get(key) ?? 4 * (this.words.push(word) - 1);
    this.offsets.set(key, offset);
    return offset;
  }
}

export class Loop {
  private readonly locals = [TYPE.i32];
  private readonly start: Code[] = [];
  private readonly body: Code[] = [];
  /** The locals that change from one vector to the next. */
  private readonly changing = new Set([OFFSET]);
  private readonly loaded = new Map<number, Code>();

  constructor(private readonly context: Context) {}

  /** Computes a value now, and returns the code that reads it. */
  keep(code: Code, type = TYPE.v128, section = this.body): Code {
    const index = PARAMETERS.length + this.locals.push(type) - 1;
    section.push(local.set(index, code));
    if (section === this.body) this.changing.add(index);
    return local.get(index);
  }

  /** The address of a table, or a number in every lane. It is loaded once, before the loop. */
  word(word: Word): Code {
    const offset = this.context.offsetOf(word);
    const [load, type] = 'table' in word ? [i32.load, TYPE.i32] : [v128.loadSplat, TYPE.v128];
    const code = this.loaded.get(offset) ?? this.keep(load(local.get(CONTEXT), offset), type, this.start);
    this.loaded.set(offset, code);
    return code;
  }

  ray(): Code {
    return f32x4.splat(local.get(RAY));
  }

  index(): Code {
    const bytes = i32x4.add(i32x4.splat(local.get(OFFSET)), i32x4.constant([0, 4, 8, 12]));
    return f32x4.fromIntegers(i32x4.shiftRight(bytes, i32.constant(2)));
  }

  read(column: number): Code {
    return v128.load(i32.add(local.get(FROM), local.get(OFFSET)), column * this.context.stride);
  }

  write(column: number, value: Code): void {
    this.body.push(
      v128.store(i32.add(local.get(TO), local.get(OFFSET)), value, column * this.context.stride),
    );
  }

  /** Copies the chosen lanes of so many columns, and closes the gaps. */
  pack(chosen: Code, columns: number): void {
    const mask = this.keep(i32x4.bitmask(chosen), TYPE.i32);
    const order = this.keep(
      v128.load(i32.add(this.word({ table: PACKINGS }), i32.multiply(mask, i32.constant(16)))),
    );
    for (let column = 0; column < columns; column++)
      this.body.push(
        v128.store(local.get(TO), v128.swizzle(this.read(column), order), column * this.context.stride),
      );
    this.body.push(local.set(TO, i32.add(local.get(TO), i32.multiply(i32.bitCount(mask), i32.constant(4)))));
  }

  /** Writes one row of the table for each lane. `fields` are a multiple of four. */
  writeRows(table: string, fields: Code[]): void {
    const offset = i32.multiply(local.get(OFFSET), i32.constant(fields.length));
    const first = this.keep(i32.add(this.word({ table }), offset), TYPE.i32);
    for (let field = 0; field < fields.length; field += 4) {
      this.transpose(fields.slice(field, field + 4)).forEach((row, lane) =>
        this.body.push(v128.store(first, row, 4 * (lane * fields.length + field))),
      );
    }
  }

  transpose(vectors: Code[]): Code[] {
    const [a, b, c, d] = vectors.map((code) => this.keep(code));
    const shuffle = (x: Code, y: Code, lanes: number[]): Code => this.keep(v128.shuffle(x, y, lanes));
    return [0, 2].flatMap((lane) => {
      const interleaved = [lane, lane + 4, lane + 1, lane + 5];
      const [ab, cd] = [shuffle(a, b, interleaved), shuffle(c, d, interleaved)];
      return [shuffle(ab, cd, [0, 1, 4, 5]), shuffle(ab, cd, [2, 3, 6, 7])];
    });
  }

  /**
   * @param vectors so many go through each step together, so that the processor need not wait for one's result.
   * Those beyond the end repeat the first, so a loop that packs must take one.
   */
  routine(vectors = 1): Routine {
    const localOfVector = (index: number, k: number): number =>
      this.changing.has(index) ? index + k * this.locals.length : index;
    const ahead = (k: number): Code => i32.add(local.get(OFFSET), i32.constant(16 * k));
    const isInside = (k: number): Code => i32.less(ahead(k), local.get(BYTES));
    const offsets = range(vectors).map((k) =>
      local.set(localOfVector(OFFSET, k), i32.select(ahead(k), ahead(0), isInside(k))),
    );
    const steps = this.body.map((step) =>
      range(vectors).map((k) => renumber(step, (i) => localOfVector(i, k))),
    );
    const loop = repeat([offsets.slice(1), steps, local.set(OFFSET, ahead(vectors))], isInside(0));
    const locals = range(vectors).flatMap(() => this.locals);
    return { parameters: PARAMETERS, locals, body: [this.start, loop, local.get(TO)] };
  }
}
