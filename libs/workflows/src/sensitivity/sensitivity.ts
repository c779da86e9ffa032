// One run again under other priors and from parts of its spectra. Each test is a run folder within a contrast's.
import { join } from 'node:path';
import { InputError, setting } from '@spicule/messages';
import {
  checkFolder,
  claimFolder,
  type Contrasted,
  contrastOf,
  type ContrastPlan,
  kindOf,
  leadingRun,
  readRun,
  removeResult,
  type Run,
  RUN_FILES,
} from '@spicule/runs';
import { claimOf } from '../claim';
import { namesOf, writeContrastPlan } from '../contrast';
import { type Monitor, withoutRepeats, withTidying } from '../monitor';
import { reportOrWarn } from '../reporting';
import { infer } from '../run/infer';
import { refit } from '../run/refit';
import { type Request, requireOut } from '../settings/options';
import type { Subject } from '../settings/reading';
import { settle } from '../settings/request';
import { type Test, testsOf } from './tests';

type Given = Partial<Record<keyof Request, unknown>>;

/** A median of so many is good to 0.05 standard deviations, which is enough to see a shift. */
const TEST_PARTICLES = 1000;

async function fitTest(
  { words, priors, spectra }: Test,
  { folder, run }: { folder: string; run: Run },
  given: Given,
  monitor: Monitor,
): Promise<void> {
  // The far corners of wider priors are crowded forests, and searching them would take longer than the run did.
  if (!spectra) return void (await refit(folder, { ...given, priors }, monitor, { local: run.record }));
  const select = ({ observation: { slit, instrumentView }, origin }: Subject): Subject => ({
    observation: { ...spectra, slit, instrumentView },
    origin: {
      ...origin,
      notes: [...origin.notes, `This is a test of another run, from a part of its spectra. ${words}.`],
    },
  });
  await infer(settle('infer', { ...given, config: join(folder, RUN_FILES.record) }), monitor, { select });
}

/** Gives those that were fitted. One that fails is a fault, unless they all do. */
async function fitTests(
  tests: Test[],
  from: { folder: string; run: Run; out: string },
  given: Given,
  monitor: Monitor,
): Promise<Test[]> {
  const { method, particles } = from.run.record;
  const usual = method === 'guided' ? Math.min(particles, TEST_PARTICLES) : particles;
  const settings = { ...given, particles: given.particles ?? usual, overwrite: undefined, resume: true };
  const [fitted, errors, quiet] = [[] as Test[], [] as unknown[], withoutRepeats(monitor)];
  for (const [index, test] of tests.entries()) {
    const update: Monitor['update'] = (stage, share) =>
      monitor.update(
        `${test.name} (${index + 1} of ${tests.length}): ${stage}`,
        share && (index + share) / tests.length,
      );
    try {
      await fitTest(
        test,
        from,
        { ...settings, out: join(from.out, test.name) },
        { ...quiet, update, inform: () => undefined },
      );
      fitted.push(test);
    } catch (error) {
      errors.push(error);
    }
  }
  if (fitted.length === 0) throw errors[0];
  tests
    .filter((test) => !fitted.includes(test))
    .forEach(({ name }, i) =>
      monitor.fault(`The test ${name} failed, and is left out. ${(errors[i] as Error).message}`),
    );
  return fitted;
}

/** @param given unchecked, as for `settle`. What it leaves out is as in the run. */
export async function sensitivity(folder: string, given: Given, monitor: Monitor): Promise<Contrasted> {
  const options = settle('sensitivity', given);
  const [out, kind] = [requireOut(options), kindOf(folder) ?? 'run'];
  if (kind !== 'run')
    throw new InputError(
      `${folder} holds a ${kind}, and not one run.`,
      'Name the folder of one of its runs.',
    );
  const run = leadingRun(await readRun(folder));
  const { tests, impossible } = testsOf(run);
  const claim = { ...claimOf('contrast', options), inputs: [join(folder, RUN_FILES.record)] };
  checkFolder(out, claim);
  for (const { name } of tests) checkFolder(join(out, name), { ...claim, kind: 'run' });
  for (const { name } of impossible)
    monitor.note(`The test ${name} is not made: it would leave too few spectra.`);
  const planOf = (some: Test[]): ContrastPlan => ({
    formatVersion: 1,
    calibration: 'separate',
    runs: [
      { name: namesOf([folder])[0], folder },
      ...some.map(({ name, words, spectra }) => ({
        name,
        folder: join(out, name),
        test: { words, hasFewerSpectra: spectra !== undefined },
      })),
    ],
  });
  return withTidying(monitor, await claimFolder(out, claim), async () => {
    if (options.overwrite) for (const { name } of tests) removeResult(join(out, name));
    writeContrastPlan(out, planOf(tests));
    const withdraw = monitor.onStop(() =>
      monitor.inform(
        `Stopped. To continue, repeat the command with ${setting('resume')}, and without ${setting('overwrite')}.`,
      ),
    );
    const plan = planOf(await fitTests(tests, { folder, run, out }, given, monitor).finally(withdraw));
    writeContrastPlan(out, plan);
    await reportOrWarn(out, monitor);
    return contrastOf(plan, '.');
  });
}
