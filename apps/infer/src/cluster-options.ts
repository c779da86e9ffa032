// `--queue` and `--gpus`: simulating in other processes.
import { repeatable } from '@spicule/terminal';
import { type Command, InvalidArgumentError, Option } from 'commander';

function gpuNumbers(text: string, earlier: number[] = []): number[] {
  const numbers = [...earlier, ...text.split(',').map(Number)];
  if (/^ *\d{1,3} *(, *\d{1,3} *)*$/.test(text) && new Set(numbers).size === numbers.length) return numbers;
  throw new InvalidArgumentError('Name each GPU once, by its number, as in 0,1.');
}

export const gpusOption = (): Option =>
  repeatable(
    new Option('--gpus <list>', 'simulate with one process on each of these GPUs, as in 0,1').argParser(
      gpuNumbers,
    ),
  );

export function addClusterOptions(command: Command): Command {
  return command
    .option('--queue <url>', 'simulate on the workers of this Redis server, as in redis://node1:6379')
    .addOption(gpusOption());
}
