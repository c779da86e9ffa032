// How often the 90% intervals of `contrast` hold the true ratios. Five populations are each observed twice, which gives
// five pairs that do not differ, and five that do. All ten tables have one wrong calibration.
//   npm run tool -- tools/bench/contrast.ts FOLDER [PROFILES]
import { join } from 'node:path';
import { derivedQuantities, HEADLINE_QUANTITIES, POLAR_EXAMPLE, truthOf } from '@spicule/model';
import { mean, median, range } from '@spicule/numerics';
import { contrast, infer, settle, SILENT, simulate } from '@spicule/workflows';
import { printRow } from './example';

const [folder, profiles = '60'] = process.argv.slice(2);
const CALIBRATION = { intensity_scale: 1.1, limb_offset: 0.1 };
const CHANGES: Record<string, number>[] = [
  {},
  { density: 0.15, sigma_l: 4 },
  { density: 0.2, width: 0.08, opacity: 0.5 },
  { alpha_mu: 6, sigma_l: 3.5, sigma_r: 0.4, opacity: 0.6 },
  { density: 0.1, alpha_v: 4, sigma_r: 0.2 },
];
const THETAS = CHANGES.map((changes) => ({ ...POLAR_EXAMPLE.parameters, ...changes, ...CALIBRATION }));
const truths: Record<string, number>[] = THETAS.map((theta) => truthOf(theta)).map(
  ({ model, parameters }) => ({ ...parameters, ...derivedQuantities(model, parameters) }),
);

const runOf = (population: number, turn: number): string => join(folder, `${population}-${turn}`);
for (const [population, theta] of THETAS.entries())
  for (const turn of [0, 1]) {
    const [out, seed] = [runOf(population, turn), 1 + 2 * population + turn];
    await simulate(settle('simulate', { model: 'paper', theta, profiles, seed, out: `${out}.csv` }), SILENT);
    await infer(
      settle('infer', {
        inputs: [`${out}.csv`],
        out,
        seed,
        model: 'paper',
        particles: 1000,
        workers: 1,
        resume: true,
      }),
      SILENT,
    );
  }

printRow(['calibration', 'pairs', 'ratios', 'held', 'median width of ln ratio', 'called clear', 'shared']);
for (const calibration of ['shared', 'separate'])
  for (const step of [0, 1]) {
    const found: number[][] = [];
    for (const first of range(THETAS.length)) {
      const second = (first + step) % THETAS.length;
      const { others } = await contrast(
        settle('contrast', { inputs: [runOf(first, 0), runOf(second, 1)], calibration }),
        SILENT,
      );
      const { quantities, calibration: taken } = others[0].contrast;
      for (const name of HEADLINE_QUANTITIES) {
        const { ratio, probabilityGreater } = quantities[name] ?? {};
        if (!ratio) continue;
        const truth = truths[second][name] / truths[first][name];
        found.push(
          [
            ratio.q05 < truth && truth < ratio.q95,
            Math.log(ratio.q95 / ratio.q05),
            Math.abs(probabilityGreater - 0.5) >= 0.49,
            taken === 'shared',
          ].map(Number),
        );
      }
    }
    const [held, widths, clear, shared] = range(4).map((k) => found.map((row) => row[k]));
    printRow([
      calibration,
      step === 0 ? 'equal' : 'different',
      found.length,
      mean(held),
      median(widths),
      mean(clear),
      mean(shared),
    ]);
  }
