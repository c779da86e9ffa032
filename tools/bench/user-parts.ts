// Times a user's law and family beside their built-in twins: npm run tool -- tools/bench/user-parts.ts [SPICULE.js]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median, range } from '@spicule/numerics';

const [program = 'dist/spicule.js'] = process.argv.slice(2);
const ROUNDS = 7;

const TWINS = `export default ({ law, family, exp }) => [
  law({
    name: 'dimming',
    parameters: { dimming: { limits: [0, 5], example: 0 } },
    act: ({ opacityPerMm }, { riseMm }, { dimming }) => ({
      opacityPerMm: opacityPerMm.times(exp(dimming.times(-1).times(riseMm))),
    }),
  }),
  family({
    name: 'tailed',
    property: 'length',
    parameters: { sigma_l: { limits: [0.01, 20], example: 3.2 }, tail: { limits: [1, 10], example: 2 } },
    distribution: ({ sigma_l, tail }) => ({
      quantile: (share) => Math.SQRT2 * sigma_l * (-Math.log1p(-share)) ** (1 / tail),
    }),
  }),
];`;

const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
writeFileSync(join(folder, 'twins.mjs'), TWINS);
writeFileSync(join(folder, 'twins.json'), '{ "parts": ["twins.mjs"] }');

function simulationsPerSecond(theta: string, model: string): number {
  const words = [
    'bench',
    '--json',
    '--workers',
    '1',
    '--simulations',
    '150',
    '--model',
    model,
    '--theta',
    theta,
  ];
  const output = execFileSync(process.execPath, [program, ...words], { encoding: 'utf8', stdio: 'pipe' });
  return JSON.parse(output).simulationsPerSecond;
}

for (const [builtIn, users] of [
  ['fading=0.2', 'dimming=0.2'],
  ['shape_l=1.6', 'tail=1.6'],
]) {
  // By turns, so that a change in the machine's load falls on both.
  const ratios = range(ROUNDS).map(
    () => simulationsPerSecond(builtIn, 'paper') / simulationsPerSecond(users, join(folder, 'twins.json')),
  );
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
  console.log(
    `${users} takes ${median(ratios).toFixed(2)} times as long as ${builtIn} (${least} to ${most})`,
  );
}
rmSync(folder, { recursive: true });
