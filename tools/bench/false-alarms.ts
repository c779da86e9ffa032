// How often the predictive check fails a synthetic observation of the very population that its replicates show.
//   npm run tool -- tools/bench/false-alarms.ts
import { priorDraws, runTask } from '@spicule/inference';
import { childKey, range, seedKey } from '@spicule/numerics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the check is no part of the library's exports
import { predictiveCheck } from '../../libs/inference/src/checks/predictive';
import { exampleExperiment, printRow, startSource } from './example';

const [POPULATIONS, OBSERVATIONS, PROFILES] = [40, 50, 60];
/** Of a default run, and of one with a small budget. */
const REPLICATES = [200, 40];

const experiment = exampleExperiment(await startSource(), PROFILES);
const alarms = REPLICATES.map(() => 0);
for (const [index, population] of priorDraws(POPULATIONS, seedKey(1)).entries()) {
  const keys = range(OBSERVATIONS + REPLICATES[0]).map((i) => childKey(seedKey(2), index, i));
  const rows = await runTask(
    { experiment, summaries: { method: 'paper', bases: [] } },
    { output: 'features', parameters: keys.map(() => population), keys },
  );
  const observations = rows.splice(0, OBSERVATIONS);
  REPLICATES.forEach((count, k) => {
    const checks = observations.map((observed) =>
      predictiveCheck(observed, rows.slice(0, count), experiment),
    );
    alarms[k] += checks.filter(({ tests }) => tests.some(({ failed }) => failed)).length;
  });
}
printRow(['replicates', 'false alarms', 'of']);
REPLICATES.forEach((count, k) => printRow([count, alarms[k], POPULATIONS * OBSERVATIONS]));
