import { listOption } from '@spicule/terminal';
import { type Command, Option } from 'commander';

/** The options of every command that reads spectra. */
export function addInputOptions(command: Command): Command {
  return command
    .addOption(
      listOption(
        '--heights <list>',
        "heights above the limb: 4.6,6.6 in arcsec, or 3.3Mm,4.73Mm; every row in a range, as in 4:13; or all (default: the paper's five; all of a table)",
      ),
    )
    .option('--profiles <n>', 'the most profiles at each height (default: 250; all of a table)')
    .addOption(
      listOption(
        '--minutes <from:to>',
        'rasters: only the exposures in these minutes after the first, as in 30:60 or 0:20,30:60',
      ),
    )
    .option(
      '--limb-at <arcsec>',
      "rasters: how far outside the header's limb the true one lies (default: found in the data)",
    )
    .option(
      '--wing-limb <Mm>',
      "rasters: how far the line wings' limb lies above the visible one (default: 0.7)",
    )
    .addOption(
      new Option(
        '--psf <name>',
        'the point-spread function: none removes no scattered light and fits no blur (default: iris for rasters)',
      ).choices(['iris', 'none']),
    )
    .addOption(
      new Option(
        '--lines <lines>',
        'Mg II k alone, or with h (default: all that is there, but k when extracting from rasters)',
      ).choices(['k', 'hk', 'available']),
    )
    .option('--rows', 'also take two rows just above each height (default: wherever Mg II h is sought too)')
    .option('--no-rows', 'take only the heights themselves')
    .option(
      '--keep-all',
      'rasters: keep prominences, jets and the rows under dark spots, which are left out by default',
    )
    .option('--pool', 'rasters: take several observations as one')
    .addOption(
      new Option('--wavelengths <medium>', 'tables: what the wavelengths are (default: detected)').choices([
        'air',
        'vacuum',
      ]),
    );
}
