import { InputError, setting } from '@spicule/messages';

/**
 * Turns the numbers of GPUs into values of CUDA_VISIBLE_DEVICES. If that is set already, as by Slurm, the numbers count within it.
 */
export function visibleGpus(numbers: number[], allowed: string | undefined): string[] {
  if (allowed === undefined) return numbers.map(String);
  const names = allowed
    .split(',')
    .map((name) => name.trim())
    .filter((name) => name !== '' && name !== '-1');
  const beyond = numbers.find((number) => number >= names.length);
  if (beyond !== undefined) {
    throw new InputError(
      `${setting('gpus')} names GPU ${beyond}, but CUDA_VISIBLE_DEVICES="${allowed}" allows only ${names.length}.`,
      'Count those from 0, or unset the variable.',
    );
  }
  return numbers.map((number) => names[number]);
}
