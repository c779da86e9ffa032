export { onColumns } from './columns';
export { evaluate, perSpicule, stepsOf } from './evaluate';
export * from './real';
export { compute, inputsOf, record, type Recording, recordingSchema, replay } from './recording';
