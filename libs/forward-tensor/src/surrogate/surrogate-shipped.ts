import model from '../../data/surrogate.json';
import { parseSurrogate, type Surrogate } from './surrogate';

/** The network for the default illumination. docs/source-function.md has the command that trains it. */
export function shippedSurrogate(): Surrogate {
  return parseSurrogate(model);
}
