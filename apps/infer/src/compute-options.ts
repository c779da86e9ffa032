import { type Command, Option } from 'commander';

export const seedOption = (): Option => new Option('--seed <n>', 'of all random numbers (default: 1)');

/** The options of every command that simulates. */
export function addComputeOptions(command: Command): Command {
  return command
    .addOption(seedOption())
    .option('--workers <n>', 'threads that simulate (default: one for each core, up to 16)')
    .option('--backend <name>', 'auto, wasm, cuda, native, webgpu or cpu (default: auto)')
    .option('--illumination <file>', "a table of the disc's intensity (default: FAL-C)")
    .addOption(
      new Option(
        '--source-function <kind>',
        'how J̄ is computed (default: quadrature; surrogate for --method paper)',
      ).choices(['quadrature', 'surrogate']),
    )
    .option('--surrogate <dir>', 'a network from spicule-train-surrogate (default: the built-in one)');
}
