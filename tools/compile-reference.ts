import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Model } from '@spicule/model';

/**
 * Compiles a reference simulator into `program`, as fast as this processor allows, and returns that path.
 * @param change a piece of the source or of the sun.c that it includes, and what replaces it
 */
export function compileReference(source: string, program: string, change?: [string, string]): string {
  const text = readFileSync(source, 'utf8').replace('#include "sun.c"', () =>
    readFileSync(join(dirname(source), 'sun.c'), 'utf8'),
  );
  if (change && !text.includes(change[0])) throw new Error(`${source} no longer has "${change[0]}".`);
  mkdirSync(dirname(program), { recursive: true });
  const flags = ['-O3', '-march=native', '-ffast-math', `-I${dirname(source)}`];
  execFileSync('cc', [...flags, '-x', 'c', '-', '-o', program, '-lm'], {
    input: change ? text.replace(...change) : text,
  });
  return program;
}

/** The `change` that gives sun.c a `width_growth` of 0.05. */
export const HEATING: [string, string] = ['* side), s->width}', '* side), s->width * exp(0.05 * rise)}'];

/** Without that one law, which the references lack. */
export const asInReferences = (model: Model): Model => ({
  ...model,
  populations: model.populations.map((population) => ({
    ...population,
    laws: population.laws.filter((name) => name !== 'broadening'),
  })),
});
