// All that a call can say: the keys of a configuration, and those that only flags and scripts give.
import { z } from 'zod';
import { configuration, pathText } from './configuration';
import { CALIBRATION_CHOICES } from './contrast';
import { checkJson } from './json-file';
import { keyword, numberIn, wholeNumber, withNumbers } from './typed-values';

const request = configuration
  .extend({
    /** A file with more settings, or a run's record. */
    config: pathText,
    models: z.array(z.string().trim().min(1, 'a name is empty')),
    /** The length of each part of a surveyed observation, in minutes. */
    split: numberIn(0.5, 1e6, 'minutes'),
    /** The parameters of a simulated population. */
    theta: z.record(z.string(), z.number()),
    noise: keyword(['iris', 'none']),
    /** Between simulated exposures. */
    cadence: numberIn(0.01, 1e5, 'seconds'),
    /** A drawing of extracted or simulated spectra. `true` puts it beside their table. */
    plot: z.union([pathText, z.boolean()]),
    trials: wholeNumber(1, 10_000),
    /** Whether contrasted runs share the error of their calibration. */
    calibration: keyword(CALIBRATION_CHOICES),
    /** The run whose population, view and instrument are simulated. */
    from: pathText,
    queue: z.string(),
    gpus: z
      .array(wholeNumber(0, 999))
      .min(1)
      .refine((gpus) => new Set(gpus).size === gpus.length, 'a GPU is named twice'),
    resume: z.boolean(),
    overwrite: z.boolean(),
  })
  .partial();
export type Request = z.infer<typeof request>;

export const checkRequest = (content: object): Request =>
  checkJson(withNumbers(content), request, { remedy: 'Correct the value.' });
