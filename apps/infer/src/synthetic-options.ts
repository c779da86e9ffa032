import { listOption } from '@spicule/terminal';
import { type Command, Option } from 'commander';
import { addComputeOptions } from './compute-options';
import { lightingOption, modelOption } from './fit-options';

/** The options of every command that simulates a given population. */
export function addSyntheticOptions(command: Command): Command {
  return addComputeOptions(
    command
      .addOption(
        listOption(
          '--theta <list>',
          "parameters, such as density=1,width=0.04; those left out are the example's, or off",
        ),
      )
      .addOption(modelOption())
      .addOption(lightingOption())
      .addOption(
        new Option('--lines <lines>', 'Mg II k alone (the default), or k and then h').choices(['k', 'hk']),
      )
      .addOption(
        new Option(
          '--psf <name>',
          "blur by the core of IRIS's point-spread function (default: none)",
        ).choices(['iris', 'none']),
      )
      .addOption(
        listOption(
          '--heights <list>',
          "heights above the limb: 4.6,6.6 in arcsec, or 3.3Mm,4.73Mm; or every row in a range, as in 4:13 (default: the paper's five)",
        ),
      )
      .option('--profiles <n>', 'profiles at each height (default: 250)')
      .option('--evolve', 'let spicules be born and die; a lifetime or a period in --theta does too')
      .option('--cadence <s>', 'seconds between exposures (default: 14.4 if the forest evolves, else 60)'),
  );
}
