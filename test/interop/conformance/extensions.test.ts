// The richer forest on every back end: its distribution against sun.c, and given spicules against `wasm`.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useBackend } from '@spicule/devices';
import { exp, ifLess, log, sin } from '@spicule/formula';
import { forestSpectra, renderForest } from '@spicule/forward-tensor';
import { loadSourceFunction } from '@spicule/inference';
import { range, sum } from '@spicule/numerics';
import { scratchFolder } from '../../support/cli';
import { disagreements, FALC, parse } from '../oracle';
import { compileOracle, THOROUGH } from '../peers';
import {
  bothLines,
  crowd,
  EVERYTHING,
  largestDifference,
  onEveryBackend,
  particleOf,
  populationOf,
  sourceOf,
  valuesOf,
} from './backends';

const RICHER = {
  ...{ density: 0.15, alpha_mu: 4, beta_mu: 2.5, alpha_v: 5, beta_v: 17, width: 0.045, opacity: 1.6 },
  ...{ sigma_l: 2.5, sigma_r: 0.28, shape_l: 1.7, shape_r: 2.6, opacity_spread: 0.5, width_spread: 0.35 },
  ...{ fading: 0.2, speed_growth: -0.08, down_share: 0.3, sway: 12, torsion: 10 },
};
const SHORT_AND_WIDE = { density: 0.1, width: 0.15, opacity: 0.3, sigma_l: 1.5, sigma_r: 0.5, alpha_v: 2 };
const BLUR = { acrossMm: 0.13, alongMm: 0.2 };
const HEIGHTS_MM = [3.3, 5, 5.3];
const PIXELS = 79;
const FORESTS = THOROUGH ? 4000 : 400;
const FORESTS_CASES = [
  ['two populations with every extension, behind the blur', [RICHER, SHORT_AND_WIDE], BLUR],
  ['every extension', [RICHER]],
  ['an opaque forest behind the blur', [{ density: 0.3, opacity: 8, sigma_l: 2.5, sigma_r: 0.2 }], BLUR],
].slice(0, THOROUGH ? undefined : 1);

/** No back end has heard of it. */
const whipping = {
  name: 'whipping',
  parameters: { whip: {} },
  mayDescend: true,
  act: ({ forwardKms, widthA }, { axialMm, riseMm, uniform }, { whip }) => ({
    forwardKms: forwardKms.plus(whip.times(sin(axialMm.plus(uniform().times(20))))),
    widthA: widthA.times(ifLess(riseMm, 1, 0.7, exp(log(riseMm.plus(1)).times(0.4)))),
  }),
};
function whipped(values) {
  const population = populationOf(values);
  return { ...population, laws: [...population.laws, { law: whipping, values: { whip: 15 } }] };
}

// Back ends mix neighbouring hits in their own ways, so either the hits are thin or the light is even.
const GIVEN_CASES = [
  ['thin spicules with every extension and a new law', whipped({ ...RICHER, opacity: 0.005 }), 'real'],
  ['thick spicules behind the blur', populationOf({ opacity: 1 }), 'even', BLUR],
];
/** Of a line's brightest pixel, and of its integrated intensity. */
const TOLERANCE = { pixel: 0.015, total: 0.005 };

const folder = scratchFolder();
const inLine = (profiles, line) =>
  profiles.map((profile) => profile.slice(line * PIXELS, (line + 1) * PIXELS));

function sunSpectra(sun, illumination, populations, blur) {
  const words = populations.flatMap((values) => [
    '+',
    ...Object.entries(values).map((entry) => entry.join('=')),
  ]);
  const view = ['lines=2', `blur_x=${blur?.acrossMm ?? 0}`, `blur_z=${blur?.alongMm ?? 0}`];
  const call = [illumination, FORESTS, 1, HEIGHTS_MM.join(), ...words.slice(1), ...view].map(String);
  return parse(
    execFileSync(sun, call, { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' }),
    HEIGHTS_MM.length,
  );
}

function render(sources, population, light, blur) {
  const particle = particleOf({}, { populations: [population], heightsMm: HEIGHTS_MM, blur });
  return valuesOf(() => renderForest(particle, crowd(), { detector: bothLines, source: sources[light] }));
}

let peers;
async function startPeers() {
  const [k, h] = [FALC, FALC.replace('mgk', 'mgh')].map((path) =>
    readFileSync(path, 'utf8').trim().split('\n'),
  );
  const illumination = join(folder, 'falc.csv');
  writeFileSync(illumination, `${[...k, ...h.filter((line) => /^\d/.test(line))].join('\n')}\n`);
  const sun = compileOracle(folder, 'sun');
  await useBackend('wasm');
  const source = loadSourceFunction({ sourceFunction: 'quadrature', ...EVERYTHING }).table;
  const sources = { real: source, even: sourceOf(() => 1e5, EVERYTHING) };
  const fused = new Map();
  for (const [title, ...setUp] of GIVEN_CASES) fused.set(title, await render(sources, ...setUp));
  const theirs = new Map(
    FORESTS_CASES.map(([title, ...setUp]) => [title, sunSpectra(sun, illumination, ...setUp)]),
  );
  return { sources, fused, theirs };
}

onEveryBackend(
  ({ name, share }) => {
    beforeAll(async () => {
      peers ??= await startPeers();
      await useBackend(name);
    });

    for (const [title, values, blur] of FORESTS_CASES) {
      test(`${title}: h and k agree with the reference simulator`, async () => {
        const forests = Math.round(share * FORESTS);
        const particle = particleOf(
          {},
          {
            populations: values.map((ofPopulation) => populationOf(ofPopulation)),
            heightsMm: HEIGHTS_MM,
            blur,
          },
        );
        const all = await valuesOf(() =>
          forestSpectra([particle], { detector: bothLines, source: peers.sources.real, forests }),
        );
        const profileAt = (row) => all.slice(2 * PIXELS * row, 2 * PIXELS * (row + 1));
        const ours = HEIGHTS_MM.map((_, h) =>
          range(forests).map((forest) => profileAt(h * forests + forest)),
        );
        for (const line of [0, 1]) {
          const both = [peers.theirs.get(title), ours].map((heights) =>
            heights.map((ofHeight) => inLine(ofHeight, line)),
          );
          expect(disagreements(...both)).toEqual([]);
        }
      });
    }

    for (const [title, ...setUp] of name === 'wasm' ? [] : GIVEN_CASES) {
      test(`${title}: given spicules agree with wasm`, async () => {
        const both = [await render(peers.sources, ...setUp), peers.fused.get(title)];
        for (const first of range(2 * HEIGHTS_MM.length).map((line) => line * PIXELS)) {
          const [ours, wanted] = both.map((values) => values.slice(first, first + PIXELS));
          expect(largestDifference(ours, wanted) / Math.max(...wanted)).toBeLessThan(TOLERANCE.pixel);
          expect(Math.abs(sum(ours) / sum(wanted) - 1)).toBeLessThan(TOLERANCE.total);
        }
      });
    }
  },
  ['cc'],
);
