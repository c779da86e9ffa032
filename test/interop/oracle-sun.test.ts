// The richer forest, Mg II h and the blur against sun.c.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useBackend } from '@spicule/devices';
import {
  loadSourceFunction,
  NO_NOISE,
  paperExperiment,
  priorDraws,
  simulateObservation,
} from '@spicule/inference';
import {
  EXTENDED_MODEL,
  isCalibration,
  PAPER_MODEL,
  truthOf,
  TWO_POPULATIONS_MODEL,
  withLighting,
  withPartsFor,
} from '@spicule/model';
import { clamp, mean, range, seedKey, standardDeviation, sum } from '@spicule/numerics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the benchmarks change the reference in the same way
import { asInReferences, compileReference, HEATING } from '../../tools/compile-reference';
import { scratchFolder, spicule } from '../support/cli';
import { PAPER } from '../support/tiny-run';
import { disagreements, FALC, parse, SIGMAS, TOLERANCE } from './oracle';
import { compileOracle, describeWith, REFERENCE, THOROUGH } from './peers';

const folder = scratchFolder();
const illumination = join(folder, 'falc.csv');
const PIXELS = 79;
/** The second and third are rows two pixels apart. */
const HEIGHTS_MM = [3.3, 5, 5.24, 7.5];
const BLUR_MM = { across: 0.12, along: 0.2 };
/** In spicules that the reference simulator draws. */
const WORK = THOROUGH ? 2e7 : 2e6;
/** Sparse and short, which the reference simulator is quick at, and as deep as the polar example. */
const SPARSE = {
  density: 0.2,
  alpha_mu: 4,
  beta_mu: 2.5,
  width: 0.05,
  opacity: 1,
  sigma_l: 2.5,
  sigma_r: 0.3,
};

const ALONE = [
  { shape_l: 1.3 },
  { shape_r: 1.3 },
  { opacity_spread: 1.2 },
  { width_spread: 0.7 },
  { fading: 0.8 },
  { speed_growth: -0.2 },
  { speed_growth: 0.1 },
  { down_share: 0.8 },
  { sway: 30 },
  { torsion: 30 },
];
const MANY = { opacity_spread: 0.5, width_spread: 0.2, fading: 0.12, sway: 12, torsion: 8, down_share: 0.3 };
const SECOND = { density: 0.1, alpha_v: 2, beta_v: 30, width: 0.2, opacity: 0.4, sigma_l: 1.5, sigma_r: 0.6 };

const EVERY_PART = withPartsFor(asInReferences(withLighting(EXTENDED_MODEL, 'disc')), ['down_share']);
const DRAWS = priorDraws(20, seedKey(1), EVERY_PART).map((draw) =>
  Object.fromEntries(Object.entries(draw).filter(([name]) => !isCalibration(name))),
);

const inLine = (spectra, line) =>
  spectra.map((profiles) => profiles.map((profile) => profile.slice(line * PIXELS, (line + 1) * PIXELS)));

/** The scatter of the difference between the two close rows. It is small, so any noise that we add would show. */
function rowDisagreements(...both) {
  const [a, b] = both.map(([, lower, upper]) => {
    const steps = lower.map((profile, i) => profile.map((value, p) => value - upper[i][p]));
    const means = range(PIXELS).map((p) => mean(steps.map((step) => step[p])));
    return steps.map((step) => sum(step.map((value, p) => (value - means[p]) ** 2)));
  });
  const error = standardDeviation([...a, ...b]) * Math.sqrt(1 / a.length + 1 / b.length);
  const agrees = Math.abs(mean(a) - mean(b)) <= 2 * TOLERANCE * mean(a) + SIGMAS * error;
  return agrees ? [] : [`variance between rows: ${mean(b)} for ${mean(a)} ± ${error}`];
}

function expectAgreement(theirs, ours) {
  for (const line of [0, 1]) {
    const both = [inLine(theirs, line), inLine(ours, line)];
    expect([...disagreements(...both), ...rowDisagreements(...both)]).toEqual([]);
  }
}

describeWith(['cc'], 'the richer forest against the reference simulator', () => {
  let sun, source;
  beforeAll(async () => {
    const [k, h] = [FALC, FALC.replace('mgk', 'mgh')].map((path) => readFileSync(path, 'utf8'));
    writeFileSync(illumination, k + h.slice(h.search(/^\d/m)));
    sun = compileOracle(folder, 'sun');
    await useBackend('wasm');
    source = loadSourceFunction({ sourceFunction: 'quadrature', lines: ['k', 'h'], downward: true }).table;
  });

  function reference(populations, blurred, program = sun) {
    const words = populations.flatMap((population) => [
      '+',
      ...Object.entries(population).map((entry) => entry.join('=')),
    ]);
    const blur = blurred ? [`blur_x=${BLUR_MM.across}`, `blur_z=${BLUR_MM.along}`] : [];
    const run = (profiles, lines) =>
      spawnSync(
        program,
        [illumination, profiles, 1, HEIGHTS_MM.join(), ...words.slice(1), ...blur, `lines=${lines}`].map(
          String,
        ),
        { encoding: 'utf8', maxBuffer: 2 ** 28 },
      );
    const spicules = Number(run(0, 0).stderr.split(' ').at(-1));
    const profiles = Math.round(clamp(WORK / spicules, 30, THOROUGH ? 3000 : 600));
    return parse(run(profiles, 2).stdout, HEIGHTS_MM.length);
  }

  async function check(
    [first, second],
    blurred = false,
    theirs = reference(second ? [first, second] : [first], blurred),
  ) {
    const suffixed = Object.entries(second ?? {}).map(([name, value]) => [`${name}_2`, value]);
    const base = second ? withLighting(TWO_POPULATIONS_MODEL, 'disc') : PAPER_MODEL;
    const { model, parameters } = truthOf({ ...first, ...Object.fromEntries(suffixed) }, base);
    const blurMm = { across: { value: BLUR_MM.across, sd: 0 }, along: { value: BLUR_MM.along, sd: 0 } };
    const view = {
      model,
      heightsMm: HEIGHTS_MM,
      profiles: 3 * theirs[0].length,
      lines: 'hk',
      noise: NO_NOISE,
    };
    const experiment = paperExperiment(source, { ...view, instrument: blurred ? { blurMm } : undefined });
    const { series } = await simulateObservation(experiment, parameters, seedKey(1));
    expectAgreement(
      theirs,
      series.map(({ profiles }) => profiles.map((profile) => [...profile])),
    );
  }

  test.each(ALONE)('%j alone', (values) => check([{ ...SPARSE, ...values }]));
  test.each(range(THOROUGH ? 20 : 10))('prior draw %i, with every parameter', (index) =>
    check([DRAWS[index]]),
  );
  test('a line that broadens with height', () => {
    const heated = compileReference(join(REFERENCE, 'sun.c'), join(folder, 'heated'), HEATING);
    return check([{ ...SPARSE, width_growth: 0.05 }], false, reference([SPARSE], false, heated));
  });
  test('two populations', () => check([{ ...SPARSE, ...MANY }, SECOND]));

  test.each([
    ["the paper's model", SPARSE],
    ['the richer forest', { ...SPARSE, ...MANY }],
    ['opaque spicules', { ...SPARSE, opacity: 10 }],
    ['spicules as thin as the blur', { ...SPARSE, density: 0.5, opacity: 3, sigma_r: 0.12 }],
  ])('%s behind the blur', (_, values) => check([values], true));
  if (THOROUGH) test.each(range(10))('prior draw %i behind the blur', (index) => check([DRAWS[index]], true));

  test('the command `simulate`', () => {
    const values = { ...SPARSE, ...MANY };
    const theirs = reference([values]);
    const { status, stdout } = spicule(
      ...[
        'simulate',
        ...PAPER,
        '--out',
        '-',
        '--noise',
        'none',
        '--lines',
        'hk',
        '--profiles',
        3 * theirs[0].length,
      ],
      ...[
        '--theta',
        Object.entries(values)
          .map((entry) => entry.join('='))
          .join(),
      ],
      ...['--heights', HEIGHTS_MM.map((heightMm) => `${heightMm}Mm`).join()],
    );
    expect(status).toBe(0);
    expectAgreement(theirs, parse(stdout, HEIGHTS_MM.length));
  });
});
