import { type Surrogate, surrogateCoverage, surrogateIntensity } from '@spicule/forward-tensor';
import { readIllumination } from '@spicule/io';
import { InputError, setting, shellCommand } from '@spicule/messages';
import {
  type Coverage,
  defaultIllumination,
  fingerprintIllumination,
  type Illumination,
  ILLUMINATION_REACH_A,
  isBuiltInIllumination,
  K_UPWARD,
  LINES,
  linesCovered,
  observedIllumination,
  quadrature,
  type SourceTable,
  tabulateSource,
  withDiscLight,
} from '@spicule/model';
import { extent } from '@spicule/numerics';
import { loadSurrogate } from './surrogate-folder';

/** By default it is for Mg II k and upward motion. `mayDescend(model)` tells whether a model needs `downward`. */
export interface SourceChoice extends Partial<Coverage> {
  /** `falc`, which is the default, `observed`, or the path of a table of the disc's intensity. */
  illumination?: string;
  mgIndex?: number;
  sourceFunction: 'quadrature' | 'surrogate';
  /** A folder with a trained model. The default is the shipped one. */
  surrogate?: string;
  /** Hears what was converted or assumed in the illumination's file. */
  onNote?(note: string): void;
}

/** In J̄, rms. A network with 2.5% moves the example's intensities by 0.3%, and one with 9% by 1.3%. */
const MOST_SURROGATE_ERROR = 0.03;

const ALL_LINES = LINES.map(({ name }) => name);

function checkCoverage(illumination: Illumination, lines: Coverage['lines'], path: string): void {
  const dark = LINES.find(({ name }) => lines.includes(name) && !linesCovered(illumination).includes(name));
  if (!dark) return;
  const span = (fromA: number, toA: number): string => `from ${fromA.toFixed(2)} to ${toA.toFixed(2)} Å`;
  throw new InputError(
    `${path} does not include Mg II ${dark.name} and the wings that moving plasma sees: it runs ${span(...extent(illumination.wavelengthsA))}.`,
    `Give a table that runs at least ${span(dark.restA - ILLUMINATION_REACH_A - 0.005, dark.restA + ILLUMINATION_REACH_A + 0.005)}` +
      (dark.name === 'k' ? '.' : `, or use ${setting('lines', 'k')}.`),
  );
}

function illuminationOf(
  { illumination: name = 'falc', mgIndex, onNote }: Pick<SourceChoice, 'illumination' | 'mgIndex' | 'onNote'>,
  lines: { wanted: Coverage['lines']; needed: Coverage['lines'] },
): Illumination {
  if (mgIndex !== undefined && name !== 'observed')
    throw new InputError(
      `The Mg II index would not be used, because the disc's light is ${name === 'falc' ? 'FAL-C' : `that of ${name}`}.`,
      `Add ${setting('illumination', 'observed')}, or leave out ${setting('mgIndex')}.`,
    );
  if (isBuiltInIllumination(name))
    return name === 'falc' ? defaultIllumination(lines.wanted) : observedIllumination(lines.wanted, mgIndex);
  const illumination = readIllumination(name, onNote);
  checkCoverage(illumination, lines.needed, name);
  return illumination;
}

export function loadIllumination(illumination?: string, onNote?: (note: string) => void): Illumination {
  return illuminationOf({ illumination, onNote }, { wanted: ALL_LINES, needed: K_UPWARD.lines });
}

/** The built-in table is the same light with h as without. */
function isSameIllumination(...fingerprints: [string, string]): boolean {
  const builtIn = [K_UPWARD.lines, ALL_LINES].map((lines) =>
    fingerprintIllumination(defaultIllumination(lines)),
  );
  return (
    fingerprints[0] === fingerprints[1] || fingerprints.every((fingerprint) => builtIn.includes(fingerprint))
  );
}

function matchingSurrogate(
  { illumination, surrogate }: SourceChoice,
  fingerprint: string,
  needed: Coverage,
): Surrogate {
  const model = loadSurrogate(surrogate);
  const covered = surrogateCoverage(model);
  const missing = needed.lines.find((line) => !covered.lines.includes(line));
  const { rms } = model.validation;
  const problem = [
    !isSameIllumination(model.illuminationFingerprint, fingerprint) &&
      `was trained on another illumination than ${illumination ?? 'the built-in FAL-C table'}`,
    missing && `does not cover Mg II ${missing}`,
    needed.downward && !covered.downward && 'does not cover downward motion, which this model has',
    rms > MOST_SURROGATE_ERROR &&
      `was trained for too few steps: its error is ${(100 * rms).toFixed(1)}% rms, and a simulation allows ${100 * MOST_SURROGATE_ERROR}%`,
  ].find(Boolean);
  if (!problem) return model;
  const name = surrogate === undefined ? 'The built-in surrogate' : `The surrogate in ${surrogate}`;
  const training = [
    'spicule-train-surrogate',
    'train',
    '--out',
    'DIR',
    ...(illumination === undefined ? [] : ['--illumination', illumination]),
  ];
  throw new InputError(
    `${name} ${problem}.`,
    `Run \`${shellCommand(training)}\` and pass ${setting('surrogate', 'DIR')}, or use ${setting('sourceFunction', 'quadrature')}.`,
  );
}

/** The lines that both the illumination and any surrogate cover. It reads their files, and computes nothing. */
export function linesOfSource({ illumination, sourceFunction, surrogate }: SourceChoice): Coverage['lines'] {
  const lit = linesCovered(loadIllumination(illumination));
  if (sourceFunction === 'quadrature') return lit;
  return surrogateCoverage(loadSurrogate(surrogate)).lines.filter((line) => lit.includes(line));
}

/** J̄ as the kernels read it. The surrogate runs on the active back end, so call `useBackend` first. */
export function loadSourceFunction(choice: SourceChoice): {
  table: SourceTable;
  illuminationFingerprint: string;
} {
  if (choice.sourceFunction === 'quadrature' && choice.surrogate !== undefined) {
    throw new InputError(
      `The surrogate in ${choice.surrogate} would not be used, because the source function is the quadrature.`,
      `Use ${setting('sourceFunction', 'surrogate')}, or leave out ${setting('surrogate')}.`,
    );
  }
  const { lines = K_UPWARD.lines, downward = K_UPWARD.downward } = choice;
  const illumination = illuminationOf(choice, { wanted: lines, needed: lines });
  const illuminationFingerprint = fingerprintIllumination(illumination);
  const meanIntensity =
    choice.sourceFunction === 'surrogate'
      ? surrogateIntensity(matchingSurrogate(choice, illuminationFingerprint, { lines, downward }))
      : quadrature(illumination);
  return {
    table: withDiscLight(tabulateSource(meanIntensity, { lines, downward }), illumination),
    illuminationFingerprint,
  };
}
