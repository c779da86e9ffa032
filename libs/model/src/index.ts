export * from './constants';
export { familiesOf, LAWS } from './catalogue';
export { CALIBRATION_NAMES, calibrationOf, EXACT_CALIBRATION, isCalibration } from './common-parts';
export { coordinatesOf, parametersAt, workingCoordinates } from './coordinates';
export { derivedOf, derivedQuantities, modelWarnings, reaches, spoiledBy } from './derived';
export { extensionsOf, HEADLINE_QUANTITIES, paperEquivalent } from './equivalent';
export { EXAMPLE, POLAR_EXAMPLE, RICHER_POLAR_EXAMPLE } from './examples';
export { type Distribution, PROPERTIES, type Property } from './families/family';
export { PAPER_PAIR } from './forest';
export * from './lighting';
export { type Line, LINES, nearestLine, pixelsByLine } from './lines';
export {
  BUILT_IN_MODELS,
  MAX_POPULATIONS,
  type Model,
  PAPER_MODEL,
  PAPER_POPULATION,
  suffixOf,
} from './model';
export {
  completeParameters,
  type Parameters,
  parametersOf,
  parseValues,
  type Truth,
  truthOf,
} from './parameters';
export { type Coordinate, type PriorChoice, type PriorChoices, type Quantity, TRANSFORMS } from './part';
export { completePriors, orderedPair, valuesIn } from './priors';
export * from './physics';
export { mayDescend, type Population, populationsOf } from './population';
export { quantityOf } from './quantities';
export { forEach, priorChoice, storedModel, storedPriors } from './stored-model';
export { possibleNames, unknownName, withPartsFor } from './switch-on';
