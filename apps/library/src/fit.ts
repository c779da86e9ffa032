import * as workflows from '@spicule/workflows';
import type * as api from './api';
import { call, listening, publicPosterior } from './call';

export const infer: typeof api.infer = async (input, options = {}) =>
  publicPosterior(await call('infer', input, options, workflows.infer));

export const refit: typeof api.refit = async (folder, { onNote, onProgress, ...settings } = {}) =>
  publicPosterior(
    await listening({ onNote, onProgress }, (monitor) => workflows.refit(folder, settings, monitor)),
  );

export const compare: typeof api.compare = async (input, options = {}) => {
  const result = await call('compare', input, options, workflows.compare);
  const posteriors = new Map(result.runs.map((run) => [run.model.name, publicPosterior(run.result)]));
  return {
    ...publicPosterior(result),
    models: result.comparison.models.map(({ name, log_evidence, log_evidence_sd, probability, weight }) => ({
      name,
      logEvidence: log_evidence,
      logEvidenceSd: log_evidence_sd,
      probability,
      weight,
      posterior: posteriors.get(name) as api.Posterior,
    })),
    failed: result.comparison.failed,
  };
};

export const survey: typeof api.survey = async (inputs, options) => {
  const { rows } = await call('survey', inputs, options ?? {}, workflows.survey);
  return rows.map(
    ({ name, status, cause, files, minutes, date, place, seed, estimates, warnings, bestModel }) => ({
      ...{
        name,
        status: status === 'done' ? ('done' as const) : ('failed' as const),
        cause,
        files,
        minutes,
        date,
        ...place,
        seed,
        estimates,
        warnings,
      },
      bestModel: bestModel && { name: bestModel.name, probability: bestModel.probability },
    }),
  );
};

export const planSurvey: typeof api.planSurvey = async (inputs, options = {}) => {
  const { runs, skipped, expectation } = await call('survey', inputs, options, workflows.rehearseSurvey);
  const observations = runs.map(({ name, files, minutes, date, place, done, failure }) => ({
    ...{ name, files, minutes, date, ...place, done, failure },
  }));
  return { observations, skipped, expectation };
};

export const calibrate: typeof api.calibrate = async (folder, options = {}) => {
  const { trials, coverage } = await call('calibrate', [], options, (settled, monitor) =>
    workflows.calibrate(folder, settled, monitor),
  );
  return { trials, coverage };
};

export const report: typeof api.report = (folder, listeners = {}) =>
  listening(listeners, (monitor) => workflows.report(folder, monitor));
