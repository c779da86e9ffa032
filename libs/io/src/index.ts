export type { IlluminationTable } from './illumination-table';
export { InputError } from './input-error';
export type { HeightSeries, NoiseLevel, Observation, SlitView } from './observation';
