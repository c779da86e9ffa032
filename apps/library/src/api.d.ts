// The whole of the library's interface. The build ships this file as it is, and the code is checked against it.

/** Calibrated spectra above the limb. Intensities are in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. */
export interface Spectra {
  /** Vacuum, ascending. */
  wavelengthsA: number[];
  series: {
    heightMm: number;
    /** In time order, each with one intensity for each wavelength. */
    profiles: ArrayLike<number>[];
    timesS?: number[];
  }[];
  /** `gain` × Poisson(I / `gain`) + Normal(0, `floor`). Without it, the noise is estimated from the data. */
  noise?: { gain: number; floor: number };
}

export interface Estimate {
  mean: number;
  sd: number;
  q05: number;
  q50: number;
  q95: number;
}

/** A weighted sample. */
export interface Posterior<Name extends string = string> {
  /** One for each particle. They sum to 1. */
  weights: number[];
  /** Each quantity's value at each particle. */
  samples: Record<Name, number[]>;
  estimates: Record<Name, Estimate>;
  /** The effective sample size. */
  ess: number;
  simulations: number;
  /** Reasons not to trust the result. Read them. */
  warnings: { code: string; message: string }[];
}

export interface SimulateOptions {
  /** By the names of `--theta`. Those left out are the example's. */
  theta?: Record<string, number>;
  /** As `--model` takes it. By default `'paper'`, with the parts that `theta` names. */
  model?: string;
  /** By default Mg II k alone. */
  lines?: 'k' | 'hk';
  /** As `--heights` takes them: `'4.6,6.6'` in arcsec, or `'3.3Mm,4.73Mm'`. By default the paper's five. */
  heights?: string;
  /** At each height. By default 250. */
  profiles?: number;
  noise?: 'iris' | 'none';
  seed?: number;
  /** A file with the disc's intensity. By default FAL-C. */
  illumination?: string;
}

/** Synthetic spectra of a population: the same as `spicule simulate` writes. */
export function simulate(options?: SimulateOptions): Promise<Spectra>;

/** These mean what they do in a configuration file. */
export interface InferOptions {
  heights?: string;
  profiles?: number;
  wingLimb?: number;
  psf?: 'iris' | 'none';
  lines?: 'k' | 'hk';
  model?: string;
  method?: 'guided' | 'paper';
  priors?: Record<string, number | { min: number; max: number } | { mean: number; sd: number }>;
  particles?: number;
  maxSimulations?: number;
  seed?: number;
  /** Threads that simulate. By default one for each core, up to 16. */
  workers?: number;
  illumination?: string;
  /** Hears what was dropped, converted or assumed. */
  onNote?(note: string): void;
  /** @param share of the work that is done, from 0 to 1 */
  onProgress?(stage: string, share: number): void;
}

/** The parameters and derived quantities, from spectra or from the files that `spicule infer` takes. It writes nothing. */
export function infer(input: Spectra | string | string[], options?: InferOptions): Promise<Posterior>;

export interface CompareOptions extends Omit<InferOptions, 'model' | 'method'> {
  /** Built-in models or model files. By default `'paper'`, `'extended'` and `'two-populations'`. */
  models?: string[];
}

/** The quantities that all the models share, with each model at its weight. */
export interface Comparison extends Posterior {
  /** The most probable first. */
  models: {
    name: string;
    logEvidence: number;
    logEvidenceSd: number;
    probability: number;
    /** Its share of the combined posterior. */
    weight: number;
    posterior: Posterior;
  }[];
  /** Models that could not be fitted, and are left out. */
  failed: { name: string; cause: string }[];
}

/** What `spicule compare` finds. It writes nothing. */
export function compare(input: Spectra | string | string[], options?: CompareOptions): Promise<Comparison>;

/** A simulation's own random numbers. Drawing from these alone makes a run repeatable. */
export interface Random {
  /** From 0 to 1. */
  uniform(): number;
  /** With mean 0 and standard deviation 1. */
  normal(): number;
}

export interface SampleOptions<Name extends string> {
  /** Independent, and each uniform or normal. */
  priors: Record<Name, { min: number; max: number } | { mean: number; sd: number }>;
  /** Summary statistics of one simulation, as many as `observed` has. One that is not finite marks a failure. */
  simulator(theta: Record<Name, number>, random: Random): ArrayLike<number> | Promise<ArrayLike<number>>;
  observed: ArrayLike<number>;
  /** The size of the sample, and the simulations to make in and around the posterior. By default 6000. */
  particles?: number;
  /** By default 20,000. */
  maxSimulations?: number;
  seed?: number;
}

export interface SampleResult<Name extends string> extends Posterior<Name> {
  /** The natural logarithm of the density of the observed summaries, averaged over the prior. */
  logEvidence: number;
  /** Its standard error. */
  logEvidenceSd: number;
}

/** Runs the guided sampler on any simulator. */
export function sample<Name extends string>(options: SampleOptions<Name>): Promise<SampleResult<Name>>;
