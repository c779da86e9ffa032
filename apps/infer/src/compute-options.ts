import { type Command, Option } from 'commander';

export const seedOption = (): Option => new Option('--seed <n>', 'of all random numbers (default: 1)');

/** The options of every command that simulates. */
export function addComputeOptions(command: Command): Command {
  return command
    .addOption(seedOption())
    .option('--workers <n>', 'threads that simulate (default: one for each core, up to 16)')
    .option('--backend <name>', 'auto, wasm, cuda, native, webgpu or cpu (default: auto)')
    .option(
      '--illumination <name>',
      "the disc's intensity: falc, observed, or a table (default: falc; observed for the nlte lighting)",
    )
    .option('--mg-index <x>', 'the Bremen Mg II index of the observed disc (default: 0.15, solar minimum)')
    .addOption(
      new Option(
        '--source-function <kind>',
        'how J̄ is computed (default: quadrature; surrogate for --method paper)',
      ).choices(['quadrature', 'surrogate']),
    )
    .option('--surrogate <dir>', 'a network from spicule-train-surrogate (default: the built-in one)');
}
