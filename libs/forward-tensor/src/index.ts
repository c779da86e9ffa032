export { fingerprintIllumination, type Illumination } from './source/illumination';
export { type MeanIntensity, quadrature, SOURCE_DOMAIN } from './source/quadrature';
export { type SourceTable, tabulateSource } from './source/source-table';
