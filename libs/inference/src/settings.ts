import { type Backend, BACKENDS } from '@spicule/devices';
import { InputError } from '@spicule/messages';
import {
  evolving,
  lightingOf,
  PAPER_MODEL,
  storedModel,
  storedPriors,
  withFormsFor,
  withPartsFor,
} from '@spicule/model';
import { z } from 'zod';

/** With the observation and the illumination, these decide the posterior. */
export const runSettings = z.object({
  method: z.enum(['guided', 'paper']),
  seed: z.int().min(0),
  backend: z.enum(['wasm', 'cuda', 'native', 'webgpu', 'cpu']),
  sourceFunction: z.enum(['quadrature', 'surrogate']),
  particles: z.int().min(1).max(100_000),
  /** Null leaves it to the method. */
  maxSimulations: z.int().min(1).nullable(),
  /** Format 1 has none: its runs are of the paper's model. */
  model: storedModel.default(PAPER_MODEL),
  /** No model was named, so two populations are fitted too if one falls short. */
  combinesModels: z.literal(true).optional(),
  priors: storedPriors,
  /** Of the `observed` illumination, if it was given. */
  mgIndex: z.number().optional(),
});
export type RunSettings = z.infer<typeof runSettings>;

/** `auto` means `wasm` to a caller that has not asked `fastestBackend`. */
export function chooseBackend(name = 'auto'): Backend {
  const backend = name === 'auto' ? 'wasm' : BACKENDS.find((known) => known === name);
  if (backend) return backend;
  throw new InputError(`There is no "${name}" back end.`, `Choose from auto, ${BACKENDS.join(', ')}.`);
}

export type SettingChoices = Partial<Omit<RunSettings, 'backend'>> & {
  backend?: string;
  surrogate?: string;
  evolve?: boolean;
};

export function completeSettings(choices: SettingChoices): RunSettings {
  const { method = 'guided', seed = 1, maxSimulations = null, priors = {} } = choices;
  const { model = PAPER_MODEL, mgIndex } = choices;
  // The built-in network knows only FAL-C.
  const isPapers = method === 'paper' && lightingOf(model).illumination === 'falc';
  // The paper's N stands unless the budget would leave no room for a second generation.
  const usualParticles =
    method === 'paper' ? Math.min(2880, Math.ceil((maxSimulations ?? Infinity) / 2)) : 4000;
  return {
    method,
    seed,
    backend: chooseBackend(choices.backend),
    sourceFunction:
      choices.sourceFunction ?? (isPapers || choices.surrogate !== undefined ? 'surrogate' : 'quadrature'),
    particles: choices.particles ?? usualParticles,
    maxSimulations,
    model: withFormsFor(
      withPartsFor(choices.evolve ? evolving(model) : model, Object.keys(priors)),
      Object.keys(priors),
    ),
    ...(choices.combinesModels && method === 'guided' && { combinesModels: true }),
    priors,
    ...(mgIndex !== undefined && { mgIndex }),
  };
}
