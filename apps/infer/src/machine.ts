import { usableCores, usableMemoryBytes } from '@spicule/machine';
import { version } from '../../../package.json';

export interface Machine {
  version: string;
  node: string;
  system: string;
  processor: string;
  cores: number;
  memoryGb: number;
}

/** For reports that users send us, so it names neither the host nor the user. */
export async function describeMachine(): Promise<Machine> {
  const { processorName } = await import('@spicule/devices');
  return {
    version,
    node: process.version,
    system: `${process.platform} ${process.arch}`,
    processor: processorName(),
    cores: usableCores(),
    memoryGb: Math.round(usableMemoryBytes() / 1e9),
  };
}
