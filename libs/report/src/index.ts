export { plotObservation, writeReport } from './write-report';
