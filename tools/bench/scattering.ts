// The mean field against traced photons: the integrated intensity of k and h at each height.
//
//   npm run tool -- tools/bench/scattering.ts [--seed 2] [--seconds 15] [--folder DIR] [cases | prior | sun | prior:7]...
//
// The constants were fitted to the populations of seed 1. `--folder` keeps what scatter.c gave.
import { parseArgs } from 'node:util';
import { derivedQuantities, type Truth } from '@spicule/model';
import { dot, mean, range, standardError, sum } from '@spicule/numerics';
import { drawPopulations, LIGHTING_CASES } from '../scattering-populations';
import { type Spectra, TracedSun } from './traced-sun';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '2' },
    seconds: { type: 'string', default: '15' },
    folder: { type: 'string', default: 'tmp/scattering' },
  },
});
const seed = Number(values.seed);
const GROUPS: Record<string, () => (Truth & { illumination?: string })[]> = {
  cases: () => LIGHTING_CASES,
  prior: () => drawPopulations('nlte', 'prior', 10, seed),
  sun: () => drawPopulations('extended', 'sun', 10, seed),
};
/** Fainter than this, in erg s⁻¹ cm⁻² sr⁻¹, a line is lost in IRIS's noise even in an hour's mean. */
const FAINTEST = 300;
const OUR_FORESTS = 6000;
const PIXEL_A = 0.0256;

/** [line][height][profile] */
const integrated = (spectra: Spectra): number[][][] =>
  [0, 1].map((line) => spectra.map((rows) => rows.map((row) => sum(row.slice(79 * line, 79 * (line + 1))))));

const sun = await TracedSun.start(values.folder);
console.log(
  'Ours over scatter.c, less one, in %, from the lowest height to the highest. ± is the sampling error.',
);
for (const name of positionals.length > 0 ? positionals : Object.keys(GROUPS)) {
  const [group, only] = name.split(':');
  for (const [index, truth] of GROUPS[group]().entries()) {
    if (only && Number(only) !== index + 1) continue;
    const [traced, bare, manyBare] = Object.values(sun.forests(truth, Number(values.seconds))).map(
      integrated,
    );
    const ours = await sun.meanTotals(truth, OUR_FORESTS);
    // Few forests can be traced. The same ones under the bare disc show how lucky they were, against many others.
    const errors = [0, 1].map((line) =>
      range(ours[line].length).map((h) => {
        const [few, fewBare, many] = [traced, bare, manyBare].map((all) => all[line][h]);
        const ratio = mean(few) / mean(fewBare);
        const misses = few.map((value, i) => value - ratio * fewBare[i]);
        const error = Math.hypot(Math.sqrt(dot(misses, misses)) / sum(few), standardError(many) / mean(many));
        const excess = ours[line][h] / (ratio * mean(many)) - 1;
        return PIXEL_A * ours[line][h] < FAINTEST
          ? '–'
          : `${(100 * excess).toFixed(0)}±${(100 * error).toFixed(0)}`;
      }),
    );
    const { tau0, column_depth, filling_factor } = derivedQuantities(truth.model, truth.parameters);
    const depths = `tau0 ${tau0.toPrecision(2)}, column ${column_depth.toPrecision(2)}, filling ${filling_factor.toPrecision(2)}`;
    console.log(`${group} ${index + 1} (${depths}): k ${errors[0].join(' ')}; h ${errors[1].join(' ')}`);
  }
}
