import type { Height } from './heights';
import type { Observation } from './observation';

export interface ReadOptions {
  /** By default the paper's five for rasters, and all that a table has. */
  heights?: Height[];
  /** The most to take at each height. By default 250 for rasters, and all that a table has. */
  profiles?: number;
  /** Rasters: how far outside the header's limb the true one lies. By default it is found in the data. */
  limbAtArcsec?: number;
  /** Tables: what the wavelengths are. By default the table's comment says, or else the line's place. */
  wavelengths?: 'air' | 'vacuum';
  /** @param share of the reading that is done, from 0 to 1 */
  onProgress?: (share: number) => void;
}

export interface ReadResult {
  observation: Observation;
  /** What was dropped, converted or assumed, in sentences for the user. */
  notes: string[];
}
