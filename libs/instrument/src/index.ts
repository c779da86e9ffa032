export { type Circumstances, circumstancesSchema } from './circumstances';
export { DETECTOR_PIXEL_A, FEWEST_PIXELS, HALF_RANGE_A, RADIANS_PER_ARCSEC } from './constants';
export { SATURATED_DN } from './detector/calibration';
export { type DiscSpectra, measureDisc } from './disc/disc-spectra';
export { tabulateDisc } from './disc/illumination';
export { discTemplates } from './disc/templates';
export { type Exposure, type Raster, readDn, type Span, startedMs } from './exposure';
export { extractObservation } from './extract';
export {
  DEFAULT_HEIGHTS,
  formatHeight,
  type Height,
  heightInMm,
  type HeightRange,
  heightsInMm,
  mmPerArcsec,
  MOST_HEIGHTS,
  rowsInMm,
  WHOLE_SLIT,
} from './heights';
export {
  type Instrument,
  instrumentSchema,
  type InstrumentView,
  instrumentViewSchema,
  type Measured,
} from './instrument';
export { IRIS_BLUR_MM } from './light/blur';
export { CORE, haloBeyond, HALO_SHARE } from './light/psf';
export { type LimbPlace, limbPlace, limbPlaceSchema } from './limb/limb-place';
export { headerReach, nearestRow } from './limb/slit';
export { linePixels } from './line-pixels';
export type { HeightSeries, NoiseLevel, Observation, SlitView } from './observation';
export type { ExtractOptions, MinuteRange, ReadResult } from './options';
export { BESIDE_MM } from './profiles/beside';
export { screen } from './screening/screen';
export { without } from './screening/without';
export { airToVacuum, LINE_CENTRE_AIR_A } from './wavelengths/air';
export { lineOffsetA } from './wavelengths/k-line';
export { USED_A } from './wavelengths/wavelength-scale';
export { drawInstrument, noiseTaps, smoothingTaps } from './draw';
export { AS_SERVED } from './screening/data-numbers';
