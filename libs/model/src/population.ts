import type { Distribution, Property } from './families/family';
import type { Law } from './laws/law';
import type { Values } from './part';

/** One forest with values for its parameters. */
export interface Population extends Record<Property, Distribution> {
  /** Spicules per Mm² of surface. */
  density: number;
  /** The mean life of a spicule. A frozen forest has none. */
  lifetimeS?: number;
  /** Only those that are on. */
  laws: { law: Law; values: Values }[];
  /** Under the `nlte` lighting. */
  temperatureK?: number;
}
