// The whole of the library's interface. The build ships this file as it is, and the code is checked against it.

/**
 * Calibrated spectra above the limb. Intensities are in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. Those from `extract` and `simulate` have
 * more fields, which describe the instrument: pass them on as they are.
 */
export interface Spectra {
  /** Vacuum, ascending. */
  wavelengthsA: number[];
  series: {
    heightMm: number;
    /** In time order, each with one intensity for each wavelength. */
    profiles: ArrayLike<number>[];
    timesS?: number[];
    /** Along the limb, for a scan. */
    positionsArcsec?: number[];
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
  /** What spectra measure of each free quantity. A `limit` holds with 99% probability. */
  quote?: Record<Name, { kind: 'value' | 'prior' } | { kind: 'upper-limit' | 'lower-limit'; limit: number }>;
  /** The effective sample size: how many independent draws the particles are worth. */
  ess: number;
  simulations: number;
  /** Reasons not to trust the result. Read them. */
  warnings: { code: string; message: string }[];
}

/** Spectra, or the files that `spicule infer` takes. An empty list leaves the inputs to a `config`. */
export type Input = Spectra | string | string[];

export interface Listeners {
  /** Hears what was dropped, converted or assumed. */
  onNote?(note: string): void;
  /** @param share of the work that is done, from 0 to 1 */
  onProgress?(stage: string, share: number): void;
}

// Every option means what the command's flag of that name does, and has its default.

export interface ComputeOptions {
  seed?: number;
  /** By default one for each core, up to 16. */
  workers?: number;
  backend?: 'auto' | 'wasm' | 'cuda' | 'native' | 'webgpu' | 'cpu';
  /** `'falc'`, `'observed'`, or a file with the disc's intensity. By default the lighting's. */
  illumination?: string;
  mgIndex?: number;
  sourceFunction?: 'quadrature' | 'surrogate';
  surrogate?: string;
}

export interface ClusterOptions {
  /** The URL of a Redis server. Its password is read from SPICULE_QUEUE_PASSWORD. */
  queue?: string;
  gpus?: number[];
}

export interface ReadingOptions {
  /** `'4.6,6.6'` in arcsec, or `'3.3Mm,4.73Mm'`. */
  heights?: string;
  /** The most at each height. */
  profiles?: number;
  /** As in `'30:60'` or `'0:20,30:60'`. */
  minutes?: string;
  limbAt?: number;
  wingLimb?: number;
  psf?: 'iris' | 'none';
  lines?: 'k' | 'hk' | 'available';
  rows?: boolean;
  pool?: boolean;
  keepAll?: boolean;
  wavelengths?: 'air' | 'vacuum';
}

export interface TableOptions {
  /** A CSV file for the spectra. Without it, none is written. */
  out?: string;
  /** An SVG file for a drawing of them. `true` puts it beside `out`. */
  plot?: string | boolean;
  /** Replaces files of those names, even if Spicule did not write them. */
  overwrite?: boolean;
}

export interface SimulateOptions extends ComputeOptions, TableOptions, Listeners {
  /** By the names of `--theta`. Those left out are the example's. */
  theta?: Record<string, number>;
  /** As `--model` takes it. By default `'extended'`, with the parts that `theta` names. */
  model?: string;
  /** In place of the model's. */
  lighting?: 'disc' | 'nlte';
  /** By default Mg II k alone. */
  lines?: 'k' | 'hk';
  psf?: 'iris' | 'none';
  /** `'4.6,6.6'` in arcsec, or `'3.3Mm,4.73Mm'`. By default the paper's five. */
  heights?: string;
  /** At each height. By default 250. */
  profiles?: number;
  noise?: 'iris' | 'none';
  /** A finished run. The population is drawn from its posterior, and seen as its spectra were. */
  from?: string;
  /** Spicules are born and die. A `lifetime` or a `period` in `theta` implies it. */
  evolve?: boolean;
  /** Seconds between exposures. By default 14.4 if the forest evolves, and otherwise 60. */
  cadence?: number;
}

/** Synthetic spectra of a population: the same as `spicule simulate` writes. */
export function simulate(options?: SimulateOptions): Promise<Spectra>;

/** Clean spectra: the same as `spicule extract` writes. */
export function extract(input: Input, options?: ReadingOptions & TableOptions & Listeners): Promise<Spectra>;

/** The light that leaves the disc, in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. */
export interface Illumination {
  wavelengthsA: number[];
  mus: number[];
  /** [wavelength][μ] */
  intensities: number[][];
}

/** The table that `spicule illumination` makes from rasters of the disc. Its notes say what was assumed. */
export function illumination(
  rasters: string | string[],
  options?: Omit<TableOptions, 'plot'> & Listeners,
): Promise<Illumination>;

export interface InferOptions extends ReadingOptions, ComputeOptions, ClusterOptions, Listeners {
  /** A configuration file, or the run.json of a run to repeat. The other options win over it. */
  config?: string;
  /** By default `'extended'`, combined with `'two-populations'` where it falls short. */
  model?: string;
  /** In place of the model's. */
  lighting?: 'disc' | 'nlte';
  method?: 'guided' | 'paper';
  /** Spicules are born and die, and `lifetime` is fitted. A prior of `lifetime` or `period` implies it. */
  evolve?: boolean;
  priors?: Record<
    string,
    number | { min: number; max: number } | { value: number; error: number } | { mean: number; sd: number }
  >;
  particles?: number;
  maxSimulations?: number;
  /** A folder for the results and their report. Without it, nothing is written. */
  out?: string;
  resume?: boolean;
  overwrite?: boolean;
}

/** The parameters and derived quantities: what `spicule infer` finds. */
export function infer(input: Input, options?: InferOptions): Promise<Posterior>;

export type RefitOptions = Omit<
  InferOptions,
  keyof ReadingOptions | 'config' | 'model' | 'lighting' | 'method' | 'evolve'
>;

/** The run in a folder under other priors, as `spicule refit` fits it. What is not given is as in that run. */
export function refit(folder: string, options?: RefitOptions): Promise<Posterior>;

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

/** What `spicule compare` finds. */
export function compare(input: Input, options?: CompareOptions): Promise<Comparison>;

export interface SurveyOptions extends InferOptions {
  /** Compares these on each observation, in place of fitting `model`. */
  models?: string[];
  /** Cuts each raster observation into parts of so many minutes. */
  split?: number;
}

/** One observation of a survey. A table has a date and a place only once it is fitted, and if it came from a raster. */
export interface Surveyed {
  /** Of its folder, too. */
  name: string;
  files: string[];
  minutes?: string;
  /** In ISO 8601. */
  date?: string;
  latitudeDeg?: number;
  positionAngleDeg?: number;
}

export interface SurveyRow extends Surveyed {
  status: 'done' | 'failed';
  /** Why it failed, or why its result is of files that have changed since. */
  cause?: string;
  seed?: number;
  estimates: Record<string, Estimate>;
  /** Their codes. */
  warnings: string[];
  bestModel?: { name: string; probability: number };
}

/** Does what `spicule survey` does, and gives the rows of survey.csv. Called again, it goes on where it stopped. */
export function survey(inputs: string | string[], options: SurveyOptions): Promise<SurveyRow[]>;

export interface SurveyPlan {
  observations: (Surveyed & { done: boolean; failure?: string })[];
  skipped: { file: string; reason: string }[];
  /** The time to expect, in a sentence, if anything is to be fitted. */
  expectation?: string;
}

/** What `spicule survey --dry-run` lists. It writes nothing. */
export function planSurvey(inputs: string | string[], options?: SurveyOptions): Promise<SurveyPlan>;

export interface CalibrateOptions extends Omit<ComputeOptions, 'sourceFunction'>, ClusterOptions, Listeners {
  /** How many to add. By default 20. */
  trials?: number;
}

export interface Calibration {
  /** `rank` is the posterior's weight below the truth, and `z` is (mean − truth) / sd. */
  trials: {
    truth: Record<string, number>;
    coordinates: Record<string, { rank: number; z: number | null; sd: number }>;
    warnings: string[];
  }[];
  /** For each free coordinate, and for `all`: the share of intervals that hold the truth, and the ranks by tenth. */
  coverage: Record<string, { within50: number; within90: number; ranks: number[] }>;
}

/** Tests the error bars of the run in a folder, as `spicule calibrate` does. Gives all its trials so far. */
export function calibrate(folder: string, options?: CalibrateOptions): Promise<Calibration>;

export interface ContrastOptions extends Listeners {
  /** Whether the runs share its error. By default they do within 30 days and under one illumination. */
  calibration?: 'auto' | 'shared' | 'separate';
  /** A folder for contrast.csv and the report. Without it, nothing is written. */
  out?: string;
  overwrite?: boolean;
}

export type Interval = Pick<Estimate, 'q05' | 'q50' | 'q95'>;

/** One run against the reference. */
export interface Contrast {
  name: string;
  /** `conflicting`: the two runs find different ones, so it was not shared. */
  calibration: 'shared' | 'separate' | 'conflicting';
  /** They have spectra in common, so the intervals of the ratios and differences are too wide. */
  overlapping: boolean;
  /** Only a quantity that is positive throughout has a ratio. */
  quantities: Record<string, { difference: Interval; ratio?: Interval; probabilityGreater: number }>;
  /** That of this run. Read its warnings. */
  posterior: Posterior;
}

/** What `spicule contrast` finds, for each folder after the first. */
export function contrast(folders: string[], options?: ContrastOptions): Promise<Contrast[]>;

export interface SensitivityOptions
  extends
    ComputeOptions,
    ClusterOptions,
    Listeners,
    Pick<InferOptions, 'particles' | 'maxSimulations' | 'resume' | 'overwrite'> {
  out: string;
}

/** Does what `spicule sensitivity` does, and gives each test against the run. */
export function sensitivity(folder: string, options: SensitivityOptions): Promise<Contrast[]>;

/** Draws the report of a run, a comparison, a survey or a contrast again, and gives the path of its page. */
export function report(folder: string, listeners?: Listeners): Promise<string>;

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
  /**
   * The natural logarithm of the density of the observed summaries, averaged over the prior; for counts, of their
   * probability. It is −Infinity if the simulator never gives them, and NaN if it has no noise.
   */
  logEvidence: number;
  /** Its standard error. */
  logEvidenceSd: number;
}

/** Runs the guided sampler on any simulator. */
export function sample<Name extends string>(options: SampleOptions<Name>): Promise<SampleResult<Name>>;
