// What the measurements of the instrument read: a bounded sample of exposures, without cosmic rays.
import { LINES } from '@spicule/model';
import { range, spreadEvenly } from '@spicule/numerics';
import { type Exposure, readDn, type Span } from '../exposure';
import type { Scene } from '../limb/scene';
import { rowsBetween } from '../limb/slit';

/** Spicules emit out to about here, which is 130 km/s. */
const FAR_WING_A = 1.2;
/** Two of the subordinate Mg II lines, which shine above the limb too. */
const TRIPLET = { centreA: 2798.79, halfWidthA: 0.4 };
/** A pixel is a hit if it has this much more than the rows two away. The telescope's core is never so sharp. */
const HIT = { ratio: 3, dn: 7 };

function fromNearestLineA(wavelengthA: number): number {
  return Math.min(...LINES.map(({ restA }) => Math.abs(wavelengthA - restA)));
}

/** The indices of the wavelengths at which nothing shines above the limb. */
export function farWings(wavelengthsA: number[]): number[] {
  return range(wavelengthsA.length).filter(
    (i) =>
      fromNearestLineA(wavelengthsA[i]) > FAR_WING_A &&
      Math.abs(wavelengthsA[i] - TRIPLET.centreA) > TRIPLET.halfWidthA,
  );
}

export interface Stretch {
  exposure: Exposure;
  rows: Span;
}

/** The rows between two heights above the limb, in up to `count` exposures that have any. */
export function sampleStretches(
  { exposures, limb }: Scene,
  [fromArcsec, toArcsec]: [number, number],
  count: number,
): Stretch[] {
  const stretches = exposures.flatMap((exposure) => {
    const rows = rowsBetween(exposure, fromArcsec + limb(exposure), toArcsec + limb(exposure));
    return rows ? [{ exposure, rows }] : [];
  });
  return spreadEvenly(stretches, count);
}

/** DN, one array a row. It is NaN where a pixel is missing, hit by a cosmic ray or by a fiducial mark. */
export function readSound(
  { detector }: Pick<Scene, 'detector'>,
  { exposure, rows }: Stretch,
  columns: number[],
): Float64Array[] {
  const frame = readDn(exposure, rows, columns);
  frame.forEach((dn, row) => {
    if (detector.isShaded(exposure.raster, rows.first + row)) dn.fill(NaN);
  });
  frame.forEach((dn, row) => {
    const [below, above] = [frame[row - 2] ?? frame[row + 2], frame[row + 2] ?? frame[row - 2]];
    if (!below) return;
    for (let i = 0; i < dn.length; i++) {
      if (!(dn[i] > HIT.dn)) continue;
      // A neighbour that is NaN says nothing, and the other stands in for it.
      const around = below[i] > above[i] || Number.isNaN(above[i]) ? below[i] : above[i];
      if (dn[i] > HIT.ratio * Math.max(0, around) + HIT.dn) dn[i] = NaN;
    }
  });
  return frame;
}

/** The mean of many spectra, pixel by pixel, with gaps. */
export class MeanSpectrum {
  readonly counts: Float64Array;
  private readonly sums: Float64Array;

  constructor(pixels: number) {
    [this.sums, this.counts] = [new Float64Array(pixels), new Float64Array(pixels)];
  }

  add(spectrum: Float64Array, factor = 1): void {
    for (let i = 0; i < spectrum.length; i++) {
      if (Number.isNaN(spectrum[i])) continue;
      this.sums[i] += factor * spectrum[i];
      this.counts[i]++;
    }
  }

  /** NaN where there was no value. */
  values(): Float64Array {
    return this.sums.map((total, i) => total / this.counts[i]);
  }
}
