import { MOST_HEIGHTS } from '@spicule/instrument';

/** What an input may hold. docs/inputs.md states these. */
export const LIMITS = {
  textBytes: 256 * 2 ** 20,
  lines: 2_000_000,
  lineLength: 500_000,
  columns: 20_000,
  tableValues: 50_000_000,
  heights: MOST_HEIGHTS,
  files: 20_000,
  unpackedBytes: 64 * 2 ** 30,
  /** Unpacked over packed size. Rasters reach about 3, and deflate itself stops near 1,030. */
  packingRatio: 200,
  headerCards: 36_000,
  windows: 100,
  /** Along the slit or the spectrum. The detectors have 1,096 by 4,144. */
  pixels: 8192,
  exposures: 500_000,
};
