export { type Hit, hitOf } from './hit';
export type { Blur } from './image';
export type { Spicule } from './pose';
