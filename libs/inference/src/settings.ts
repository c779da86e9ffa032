import { InputError, type RunSettings } from '@spicule/io';
import type { Backend } from '@spicule/numerics';

export function chooseBackend(name = 'auto'): Backend {
  if (name === 'auto' || name === 'wasm') return 'wasm';
  if (name === 'cpu') return name;
  throw new InputError(`This release has no "${name}" back end.`, 'Use --backend auto, wasm or cpu.');
}

export type SettingChoices = Partial<Omit<RunSettings, 'backend'>> & { backend?: string; surrogate?: string };

export function completeSettings(choices: SettingChoices): RunSettings {
  const { method = 'guided', seed = 1, maxSimulations = null, priors = {} } = choices;
  // The paper's N stands unless the budget would leave no room for a second generation.
  const usualParticles =
    method === 'paper' ? Math.min(2880, Math.ceil((maxSimulations ?? Infinity) / 2)) : 6000;
  return {
    method,
    seed,
    backend: chooseBackend(choices.backend),
    sourceFunction:
      choices.sourceFunction ??
      (method === 'paper' || choices.surrogate !== undefined ? 'surrogate' : 'quadrature'),
    particles: choices.particles ?? usualParticles,
    maxSimulations,
    priors,
  };
}
