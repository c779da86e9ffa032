// Every part that a model can name. A new family or law needs one line here.
export { betaInclinations, betaSpeeds } from './families/beta';
export { constantOpacity, constantWidth, logNormalOpacities, logNormalWidths } from './families/log-normal';
export { rayleighLengths, rayleighRadii, weibullLengths, weibullRadii } from './families/weibull';
export { acceleration } from './laws/acceleration';
export { broadening } from './laws/broadening';
export { downflows } from './laws/downflows';
export { fading } from './laws/fading';
export { oscillation } from './laws/oscillation';
export { sway } from './laws/sway';
export { torsion } from './laws/torsion';
