import type { ExtractOptions } from '@spicule/instrument';

export interface ReadOptions extends ExtractOptions {
  /** Rasters: take the files of several observations as one, which is otherwise refused. */
  pool?: boolean;
  /** Tables: what the wavelengths are. By default the table's comment says, or else the line's place. */
  wavelengths?: 'air' | 'vacuum';
  /** Tables: Spicule wrote it of spectra that it had accepted, so it opens whole, whatever is refused since. */
  isStored?: boolean;
}
