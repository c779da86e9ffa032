export { defaultIllumination } from './default-illumination';
export {
  fingerprintIllumination,
  type Illumination,
  ILLUMINATION_REACH_A,
  linesCovered,
} from './illumination';
export { type MeanIntensity, quadrature, SOURCE_DOMAIN } from './quadrature';
export {
  type Coverage,
  K_UPWARD,
  SOURCE_GRID,
  sourceAtWidth,
  sourceOfHit,
  type SourceTable,
  sourceTableSchema,
  sourceTableSize,
  tabulateSource,
} from './source-table';
export { OPTICALLY_THICK } from './disc';
