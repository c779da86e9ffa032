// posterior.nc: a run in ArviZ's groups.
import type { Diagnostics, Posterior } from '@spicule/inference';
import type { Observation } from '@spicule/instrument';
import { INTENSITY_UNIT, quantityOf } from '@spicule/model';
import { meanRow, range, resample } from '@spicule/numerics';
import { netcdfBytes, type Variables, writeVariables } from './netcdf-file';
import type { Run } from './read-run';

const FORMAT_VERSION = 3;
const LEAST_DRAWS = 4000;

const counter = (name: string, count: number): Variables => ({
  [name]: { dimensions: [name], values: Int32Array.from(range(count)) },
});

function columns(
  { posterior, record }: Pick<Run, 'posterior' | 'record'>,
  dimensions: string[],
  rows: number[],
): Variables {
  return Object.fromEntries(
    Object.entries({ ...posterior.parameters, ...posterior.derived }).map(([name, column]) => [
      name,
      {
        dimensions,
        values: Float64Array.from(rows, (i) => column[i]),
        unit: quantityOf(name, record.model).unit,
      },
    ]),
  );
}

function observedData({ wavelengthsA, series }: Observation): Variables {
  const longest = Math.max(...series.map(({ profiles }) => profiles.length));
  const intensities = new Float32Array(series.length * longest * wavelengthsA.length).fill(NaN);
  series.forEach(({ profiles }, h) =>
    profiles.forEach((profile, i) => intensities.set(profile, (h * longest + i) * wavelengthsA.length)),
  );
  const means = Float64Array.from(series.flatMap(({ profiles }) => [...meanRow(profiles)]));
  return {
    height: {
      dimensions: ['height'],
      values: Float64Array.from(series, (height) => height.heightMm),
      unit: 'Mm',
    },
    ...counter('profile', longest),
    wavelength: { dimensions: ['wavelength'], values: Float64Array.from(wavelengthsA), unit: 'Å' },
    intensity: { dimensions: ['height', 'profile', 'wavelength'], values: intensities, unit: INTENSITY_UNIT },
    mean_profile: { dimensions: ['height', 'wavelength'], values: means, unit: INTENSITY_UNIT },
  };
}

/** Runs of format 1 have not kept their replicates, and those before 0.5.0 no single profiles of them. */
function predictiveGroup(
  { height, wavelength }: Variables,
  { predicted, predictedSingles }: Diagnostics,
): Record<string, Variables> {
  if (!predicted) return {};
  const dimensions = ['chain', 'draw', 'height', 'wavelength'];
  return {
    posterior_predictive: {
      ...counter('chain', 1),
      ...counter('draw', predicted.length),
      height,
      wavelength,
      mean_profile: { dimensions, values: Float32Array.from(predicted.flat(2)), unit: INTENSITY_UNIT },
      // ArviZ's plots look here for everything in observed_data.
      ...(predictedSingles && {
        ...counter('profile', 1),
        intensity: {
          dimensions: dimensions.toSpliced(3, 0, 'profile'),
          values: Float32Array.from(predictedSingles.flat(2)),
          unit: INTENSITY_UNIT,
        },
      }),
    },
  };
}

function groupsOf(run: Run, prior: Posterior): Record<string, Variables> {
  const { weights } = run.posterior;
  const equal = weights.every((weight) => weight === weights[0]);
  // ArviZ has no weights. Copies of a particle stay side by side, so that it does not count them as independent.
  const draws = resample(weights, Math.max(LEAST_DRAWS, (equal ? 1 : 2) * weights.length), 0.5);
  const observed = observedData(run.observation);
  return {
    posterior: {
      ...counter('chain', 1),
      ...counter('draw', draws.length),
      ...columns(run, ['chain', 'draw'], draws),
    },
    particles: {
      ...counter('particle', weights.length),
      weight: { dimensions: ['particle'], values: Float64Array.from(weights) },
      ...columns(run, ['particle'], range(weights.length)),
    },
    prior: {
      ...counter('chain', 1),
      ...counter('draw', prior.weights.length),
      ...columns({ ...run, posterior: prior }, ['chain', 'draw'], range(prior.weights.length)),
    },
    observed_data: observed,
    ...predictiveGroup(observed, run.diagnostics),
  };
}

const inSnakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export function formatNetcdf(run: Run, prior: Posterior): Promise<Uint8Array> {
  const attributes = {
    format_version: FORMAT_VERSION,
    inference_library: 'spicule',
    inference_library_version: run.record.programVersion,
    method: run.record.method,
    model: (run.summary.models ?? [run.record.model]).map(({ name }) => name).join(' '),
    simulations: run.summary.simulations,
    ess: run.summary.ess,
    warnings: run.summary.warnings.map(({ code }) => code).join(' ') || 'none',
    ...Object.fromEntries(
      Object.entries(run.record.observation ?? {}).map(([name, value]) => [
        `observation_${inSnakeCase(name)}`,
        value,
      ]),
    ),
  };
  return netcdfBytes((file) => {
    for (const [name, variables] of Object.entries(groupsOf(run, prior))) {
      const group = file.create_group(name, true);
      writeVariables(group, variables);
      if (name === 'posterior')
        for (const [key, value] of Object.entries(attributes)) group.create_attribute(key, value);
    }
  });
}
