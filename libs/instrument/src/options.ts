import type { Height, HeightRange } from './heights';
import type { Observation } from './observation';

/** From one minute after the first exposure up to another, which is not included. */
export type MinuteRange = [from: number, to: number];

export interface ExtractOptions {
  /** By default the paper's five for rasters, and all that a table has. */
  heights?: Height[] | HeightRange;
  /** The most to take at each height. By default 250 for rasters, and all that a table has. */
  profiles?: number;
  /** Rasters: how far outside the header's limb the true one lies. By default it is found in the data. */
  limbAtArcsec?: number;
  /** Rasters: how far the limb of the wings, 1.7 Å from the line, lies above the visible limb. */
  wingLimbMm?: number;
  /** `none` removes no scattered light and states no blur. By default `iris` for rasters, and what a table says. */
  psf?: 'iris' | 'none';
  /** `available` takes Mg II h if it is there. By default `k` for rasters, and `available` for tables. */
  lines?: 'k' | 'hk' | 'available';
  /** Whether to take the rows beside each height, where there are any. By default only from a table. */
  rows?: boolean;
  /** Rasters: only the exposures in these ranges. */
  minutes?: MinuteRange[];
  /** Rasters: keep prominences, jets and the rows under dark spots of the detector. */
  keepAll?: boolean;
  /** @param share of the reading that is done, from 0 to 1 */
  onProgress?: (share: number) => void;
}

export interface ReadResult {
  observation: Observation;
  /** What was dropped, converted or assumed, in sentences for the user. */
  notes: string[];
}
