export type { IlluminationTable } from './illumination-table';
export type { HeightSeries, NoiseLevel, Observation, SlitView } from '@spicule/instrument';
export {
  type Instrument,
  instrumentSchema,
  type InstrumentView,
  instrumentViewSchema,
  type Measured,
} from '@spicule/instrument';
export { IRIS_BLUR_MM } from '@spicule/instrument';
export { inputFiles } from './files/gather';
export { expandHome } from './files/patterns';
export { removeHalfWritten, writeFileAtomic } from './files/write-file-atomic';
export { DEFAULT_HEIGHTS, type Height, heightsInMm, type ReadResult } from '@spicule/instrument';
export { parseHeights } from './heights';
export { areMinutes, parseMinutes } from './minutes';
export { readObservation } from './read-observation';
export type { ReadOptions } from './read-options';
export { parseIllumination, readIllumination } from './tables/illumination';
export { type NumericTable, readNumericTable } from './tables/numeric-table';
export { formatSpectraTable } from './tables/format-spectra';
export { readText } from './text/decode';
export { describeInput, type InputDescription } from './describe-input';
export { checkSpectra, parseSpectraTable } from './tables/spectra-table';
export { describeFile, type FileContent, fileContentSchema } from './catalogue/describe-file';
export { findFiles } from './catalogue/find-files';
export { type Catalogue, type FoundObservation, groupFiles } from './catalogue/group-files';
export { limbPlaceSchema } from './catalogue/limb-place';
