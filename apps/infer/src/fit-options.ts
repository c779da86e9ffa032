// The options that say what to fit to an observation, and how.
import { repeatable } from '@spicule/terminal';
import { type Command, Option } from 'commander';

export const modelOption = (): Option =>
  new Option('--model <name>', 'extended (the default), two-populations, nlte, paper, or a model file');

export const priorOption = (): Option =>
  repeatable(
    new Option(
      '--prior <name=range>',
      'narrow a prior, as in density=0.1:3 or mean_length=5.5+-0.4, fix a value, as in width=0.037, or free a part of the model, as in sway=0:30; may be repeated',
    ).argParser((item, earlier: string[] = []) => [...earlier, item]),
  );

export const lightingOption = (): Option =>
  new Option(
    '--lighting <name>',
    "the bare disc, or scattering within and between spicules (default: the model's)",
  ).choices(['disc', 'nlte']);

export function addFitOptions(command: Command, model = modelOption()): Command {
  return command
    .addOption(model)
    .option('--evolve', "let spicules be born and die on the observation's clock, and fit their lifetime")
    .addOption(lightingOption())
    .addOption(
      new Option(
        '--method <name>',
        'guided (the default), or the published recipe, which implies --model paper',
      ).choices(['guided', 'paper']),
    )
    .addOption(priorOption())
    .option('--config <file>', "priors and any of these options, in JSON, or a run's run.json; flags win");
}
