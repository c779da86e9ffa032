// The plasma along the axes of a sample of spicules, under any laws. Means over a population are taken from it.
import { complement, input, log, onColumns, type Real, real } from '@spicule/formula';
import { normalQuantile, range } from '@spicule/numerics';
import type { Population } from '../population';
import { underLaws } from './plasma';
import type { Spicule, Vector } from './pose';

/** One place on each spicule, `axialMm` from its base. */
export type Sample = Record<Exclude<keyof Spicule, 'sine' | 'xMm' | 'yMm'> | 'axialMm', Float32Array>;

/** `turningKms` is taken one radius from the axis. */
export type SampledPlasma = Record<
  'opacityPerMm' | 'widthA' | 'flowKms' | 'turningKms' | 'squaredSpeed' | 'squaredAcross' | 'upwardKms',
  Float32Array
>;

/** The dimensions that a sample's own properties and its ages take. The laws' random numbers follow. */
const SAMPLE_DIMENSIONS = 9;

/** Of the Korobov lattice with the least P₂ error in 13 dimensions, for 1,024 points and for their first 256. */
const GENERATOR = 291;

/** The index's binary digits in reverse, as a fraction. */
const radicalInverse = (index: number): number =>
  index > 0 ? ((index & 1) + radicalInverse(index >> 1)) / 2 : 0;

const sequences = new Map<string, Float32Array>();

/**
 * One coordinate of a lattice, which fills the unit cube far more evenly than random points. So do its first 2ⁿ
 * points. The result must not be changed.
 * @param count a power of two
 */
export function evenDraws(
  count: number,
  dimension: number,
  kind: 'uniform' | 'normal' = 'uniform',
): Float32Array {
  const name = [count, dimension, kind].join();
  if (!sequences.has(name)) {
    const step = range(dimension).reduce((power) => (power * GENERATOR) % count, 1);
    // A shift keeps any one point from lying at the same end of every axis.
    const shift = Math.floor(count * ((dimension * Math.SQRT2) % 1));
    const shares = Float32Array.from(
      range(count),
      (i) => (((radicalInverse(i) * count * step + shift) % count) + 0.5) / count,
    );
    sequences.set(name, kind === 'normal' ? shares.map(normalQuantile) : shares);
  }
  return sequences.get(name) as Float32Array;
}

/** The spicules stand at the limb, and lean in the plane of the sky. */
export function samplePlasma({ laws, lifetimeS = 0 }: Population, sample: Sample): SampledPlasma {
  const count = sample.mu.length;
  const given: Record<string, number | Float32Array> = {};
  const named = (name: string, value: number | Float32Array): Real => {
    given[name] = value;
    return input.value(name);
  };
  const column = (name: keyof Sample): Real => named(name, sample[name]);
  let dimension = SAMPLE_DIMENSIONS;
  const draw = (kind: 'uniform' | 'normal') => (): Real =>
    named(`draw ${dimension}`, evenDraws(count, dimension++, kind));
  const [mu, axialMm] = [column('mu'), column('axialMm')];
  const vertical: Vector = [mu, complement(mu).times(-1), real(0)];
  const { opacityPerMm, widthA, flowKms, sidewaysKms, forwardKms, turningKms } = underLaws(
    { opacityPerMm: column('opacityPerMm'), widthA: column('widthA'), speedKms: column('speedKms') },
    laws.map(({ law, values }) => ({
      law,
      values: Object.fromEntries(
        Object.keys(values).map((name) => [name, named(`law ${name}`, values[name])]),
      ),
    })),
    { uniform: draw('uniform'), normal: draw('normal') },
    {
      riseMm: axialMm.times(mu),
      axialMm,
      // Ages are distributed as lives are.
      ageS: log(named('age draw', evenDraws(count, SAMPLE_DIMENSIONS - 1))).times(
        named('lifetime', -lifetimeS),
      ),
      lengthMm: column('lengthMm'),
      radiusMm: column('radiusMm'),
      vertical,
      toObserver: [real(0), real(0), real(1)],
    },
  )(real(1));
  const squaredSpeed = flowKms.squared().plus(sidewaysKms.squared()).plus(forwardKms.squared());
  const squaredAcross = sidewaysKms.squared().plus(forwardKms.squared());
  const upwardKms = flowKms.times(vertical[0]).plus(sidewaysKms.times(vertical[1]));
  return onColumns(
    { opacityPerMm, widthA, flowKms, turningKms, squaredSpeed, squaredAcross, upwardKms },
    { count, value: (name) => given[name] },
  );
}
