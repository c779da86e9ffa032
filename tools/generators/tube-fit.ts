// Fits the constants of libs/model/src/lighting/tube.ts to photons that scatter.c traces, and prints them.
//   npm run tool -- tools/generators/tube-fit.ts [--seed 1] [--seconds 3] [--steps 3] [--folder DIR] [CONSTANT…]
// It starts from the present ones, and takes about five minutes. `--folder` keeps the traced photons.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { loadIllumination, loadSourceFunction } from '@spicule/inference';
import { populationsOf, type Scattering, scatteringOf, tube } from '@spicule/model';
import { dot, join as joined, mean, multiply, range, transpose, whitening } from '@spicule/numerics';
import { compileReference } from '../compile-reference';
import { referenceArguments, writeIllumination } from '../scatter-reference';
import { drawPopulations, LIGHTING_CASES } from '../scattering-populations';
import { fieldOf, modelledSources, traceHits } from './traced-hits';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    seconds: { type: 'string', default: '3' },
    steps: { type: 'string', default: '3' },
    folder: { type: 'string', default: 'tmp/tube-fit' },
  },
});
const constants: Record<string, number> = tube.TUBE;
const names = positionals.length > 0 ? positionals : Object.keys(constants);
const MOST_HITS = 6000;
/** The mean error between these heights counts three times more than its hits alone would make it. */
const [BAND_EDGES_MM, BAND_WEIGHT] = [[4.7, 7], 3];

mkdirSync(values.folder, { recursive: true });
const tracer = compileReference('tools/generators/trace_hits.c', join(values.folder, 'trace_hits'));
const disc = writeIllumination(join(values.folder, 'disc.csv'), loadIllumination('observed'));
const { table: source } = loadSourceFunction({
  illumination: 'observed',
  sourceFunction: 'quadrature',
  lines: ['k', 'h'],
  downward: true,
});
const seed = Number(values.seed);
const cases = [
  ...[3, 9].map((index) => LIGHTING_CASES[index]),
  ...drawPopulations('nlte', 'sun', 22, seed),
  ...drawPopulations('nlte', 'prior', 12, seed),
  ...drawPopulations('extended', 'sun', 10, seed),
  ...drawPopulations('extended', 'prior', 3, seed),
  ...drawPopulations('two-populations', 'sun', 4, seed),
].flatMap((truth, index) => {
  const words = [disc, values.seconds, String(index + 1), ...referenceArguments(truth)];
  const groups = traceHits(tracer, words, join(values.folder, `${seed}-${index}.f32`), MOST_HITS);
  const [first, second, heightsMm] = ['first', 'second', 'heightMm'].map((name) =>
    joined(...groups.map(({ columns }) => columns[name])),
  );
  const { model, parameters } = truth;
  const forest = {
    populations: populationsOf(model, parameters),
    scattering: scatteringOf(model, parameters) as Scattering,
  };
  const traced = first.map((value, i) => (value + second[i]) / 2);
  const bands = heightsMm.map((heightMm) => BAND_EDGES_MM.filter((edgeMm) => heightMm > edgeMm).length);
  return traced.length > MOST_HITS / 6 ? [{ forest, groups, traced, bands }] : [];
});

/** Each hit's error over its population's mean S, and then the sums of those in each band. */
function residuals(): Float32Array {
  return joined(
    ...cases.flatMap(({ forest, groups, traced, bands }) => {
      const [fields, level] = [fieldOf(forest, source), mean(traced)];
      const modelled = joined(...groups.map((group) => modelledSources(forest, fields, source, group)));
      const errors = modelled.map((value, i) => (value - traced[i]) / level);
      const ofBands = range(BAND_EDGES_MM.length + 1).map((band) => {
        const chosen = errors.filter((_, i) => bands[i] === band);
        return BAND_WEIGHT * Math.sqrt(chosen.length) * (mean(chosen) || 0);
      });
      return [errors, ofBands];
    }),
  );
}

// Gauss and Newton's steps, damped so that a constant that the photons hardly fix stays where it is.
for (let step = 0; step < Number(values.steps); step++) {
  const now = residuals();
  const scales = names.map((name) => Math.max(0.3, Math.abs(constants[name])));
  const slopes = names.map((name, j) => {
    const value = constants[name];
    constants[name] = value + 0.05 * scales[j];
    const moved = residuals();
    constants[name] = value;
    return moved.map((residual, i) => (residual - now[i]) / 0.05);
  });
  const root = whitening(slopes.map((a, i) => slopes.map((b, j) => dot(a, b) + (i === j ? 30 : 0))));
  const change = multiply(transpose(root), multiply(root, multiply(slopes, now)));
  names.forEach((name, j) => (constants[name] -= scales[j] * change[j]));
  console.error(
    `Step ${step + 1} began with a sum of squares of ${dot(now, now).toFixed(0)}, over ${cases.length} populations.`,
  );
}
for (const name of names) console.log(`  ${name}: ${constants[name].toFixed(2)},`);
