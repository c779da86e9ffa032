export { drawSpicules, setPopulation } from './draw';
export { renderForest, setForest, setView } from './forest';
export { centreColumns, compressInPlace, meanSquareDifference, padRows } from './moments';
export { addNoise, drawNoise } from './noise';
export { RANDOM_STATE } from './random';
export { setGrid } from './transfer';
