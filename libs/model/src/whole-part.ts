// What a part of the whole model declares, besides its parameters.
import type { Property } from './families/family';
import type { Part, Quantity } from './part';
import type { Population } from './population';

export interface Derived extends Quantity {
  of(populations: Population[]): number;
}

/** Where the model's physics ends. A run warns if its posterior reaches there. */
export interface Caveat {
  code: 'optically-thick';
  /** It applies where this derived quantity is above `most`. */
  quantity: string;
  most: number;
  /** What cannot be trusted then: the parameters of these properties' families, and these derived quantities. */
  spoils: { properties: Property[]; derived: string[] };
  message(probability: number): string;
}

/** Unlike a family or a law, it belongs to no one population. */
export interface WholePart<Name extends string = string> extends Part<Name> {
  derived?: Record<string, Derived>;
  caveats?: Caveat[];
  /** Multiplies the prior, which is 0 where this is false. It is called millions of times. */
  admits?(populations: Population[]): boolean;
  /** What `admits` asks for, as it follows "no population". */
  admitted?: string;
}
