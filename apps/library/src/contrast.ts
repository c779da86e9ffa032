import type { Contrasted } from '@spicule/runs';
import * as workflows from '@spicule/workflows';
import type * as api from './api';
import { call, listening, publicPosterior } from './call';

const publicContrasts = ({ others }: Contrasted): api.Contrast[] =>
  others.map((other) => ({ name: other.name, ...other.contrast, posterior: publicPosterior(other) }));

export const contrast: typeof api.contrast = async (folders, options = {}) =>
  publicContrasts(await call('contrast', folders, options, workflows.contrast));

export const sensitivity: typeof api.sensitivity = async (folder, { onNote, onProgress, ...settings }) =>
  publicContrasts(
    await listening({ onNote, onProgress }, (monitor) => workflows.sensitivity(folder, settings, monitor)),
  );
