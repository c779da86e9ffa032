// Reading runs in other processes on the machine that has the files. So it fills the cores, and no file can crash the survey.
import { createHash } from 'node:crypto';
import type { Backend } from '@spicule/devices';
import { lengthyJobs } from '@spicule/execution';
import { describeFile, formatSpectraTable } from '@spicule/io';
import { sha256 } from '@spicule/runs';
import { packRun, type RunJob } from '../jobs/run-job';
import { startCompute } from '../machine/compute';
import { SILENT } from '../monitor';
import { readSubject } from '../settings/reading';
import { settingsByModel, type SurveyOptions } from './options';

export const descriptions = lengthyJobs({
  name: 'descriptions',
  run: (_: null, path: string) => describeFile(path),
});

export interface Selection {
  files: string[];
  minutes?: string;
}

/**
 * Does what `infer` does before it runs, and gives a job for each model. The seed comes from the survey's and from the
 * spectra, and nothing else.
 */
export async function prepareRuns(
  given: SurveyOptions,
  { files, minutes }: Selection,
  backend: Backend,
): Promise<RunJob[]> {
  const options = { ...given, inputs: files, minutes };
  const { observation, origin } = await readSubject(options, SILENT);
  const jobs: RunJob[] = [];
  for (const settings of settingsByModel(options, backend)) {
    const compute = await startCompute(options, settings, SILENT, observation);
    const job = packRun({ observation, origin, settings, compute, options });
    const hash = createHash('sha256').update(`${settings.seed}\n${job.observation.table}`);
    jobs.push({ ...job, settings: { ...settings, seed: hash.digest().readUInt32BE() } });
  }
  return jobs;
}

export const preparations = lengthyJobs({
  name: 'preparations',
  run: (options: SurveyOptions, selection: Selection, { backend }) =>
    prepareRuns(options, selection, backend),
});

/** What a run of the selection would record as `observationSha256`. */
export const digests = lengthyJobs({
  name: 'digests',
  async run(options: SurveyOptions, { files, minutes }: Selection) {
    const { observation } = await readSubject({ ...options, inputs: files, minutes }, SILENT);
    return sha256(formatSpectraTable(observation));
  },
});
