// What a part of a model declares. Priors, flags, the schema, tables and figures all follow from this.

/** How a number is named for readers. */
export interface Quantity {
  words: string;
  /** `_{…}` is a subscript. */
  symbol: string;
  latex: string;
  unit?: string;
  /** For an axis that has no room for `unit`. */
  shortUnit?: string;
  /** It lies between 0 and 1, so no axis of it is logarithmic. */
  bounded?: boolean;
  /** As Štěpán, Gunár, Tei and Heinzel give it. They publish no error bars, and no Beta shapes. */
  published?: number;
}

/** A fixed value, a range, or a normal distribution: with `sd` in the transformed coordinate, with `error` in the unit. */
export type PriorChoice =
  number | { min: number; max: number } | { mean: number; sd: number } | { value: number; error: number };
export type PriorChoices = Record<string, PriorChoice>;

/** A prior over a range is uniform in `to(value)`. `slope` is the size of the derivative of `from`. */
export const TRANSFORMS = {
  linear: { to: (x: number) => x, from: (x: number) => x, slope: () => 1 },
  log: { to: Math.log, from: Math.exp, slope: Math.exp },
  'inverse-root': {
    to: (x: number) => x ** -0.5,
    from: (x: number) => x ** -2,
    slope: (x: number) => 2 * x ** -3,
  },
};

export interface Parameter extends Quantity {
  /** What the simulator can do in reasonable time and memory. */
  limits: [least: number, most: number];
  /** Its value where a simulation is given none. A law's are best those at which it does nothing. */
  example: number;
  /** The default prior. Without one, the parameter stays at `example`. */
  prior?: PriorChoice;
  /** By default linear. */
  transform?: keyof typeof TRANSFORMS;
}

export type Values<Name extends string = string> = Record<Name, number>;

/** A number that takes a prior. Most parameters are their own coordinate. */
export type Coordinate = Required<Pick<Parameter, 'limits' | 'prior' | 'transform'>> &
  Pick<Parameter, 'unit'>;

export interface Part<Name extends string = string> {
  /** As a model file gives it. */
  name: string;
  parameters: Record<Name, Parameter>;
  /** For a part whose priors are on other numbers than its parameters. */
  reparameterised?: {
    coordinates: Record<string, Coordinate>;
    toCoordinates(parameters: Values<Name>): Values;
    toParameters(coordinates: Values): Values<Name>;
  };
}
