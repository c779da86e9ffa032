export { addressLimitBytes, restartWithinAddressLimit } from './address-limit';
export { usableCores, usableMemoryBytes } from './quota';
