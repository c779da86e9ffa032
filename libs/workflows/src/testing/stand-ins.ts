// The workflows with their real reading and their real folders, but with fits, figures and processes that take no time.
// Import this first. Every file that a fit gives carries a mark of its spectra and its seed.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const FIXTURES = join(__dirname, '../../../../test/e2e/fixtures');
export const fits: { model: string; mark: number }[] = [];
export const faults = { model: '', report: false };

/** The first intensity tells the tables apart. */
export const markOf = (observation, seed: number): number =>
  1000 * observation.series[0].profiles[0][0] + (seed % 1000);

jest.mock('@spicule/inference', () => {
  const real = jest.requireActual('@spicule/inference');
  let stored;
  return {
    ...real,
    prepareInference: (observation) => ({ observation, notes: [], space: { free: ['density'] } }),
    async runInference({ observation }, { model, seed }, { journal }) {
      if (model.name === faults.model) throw new Error('It has too few particles.');
      stored ??= await jest.requireActual('@spicule/runs').readRun(join(FIXTURES, 'comparison-v1/paper'));
      const mark = markOf(observation, seed);
      journal?.record(Buffer.alloc(32), Float32Array.of(mark));
      journal?.save();
      fits.push({ model: model.name, mark });
      const posterior = { weights: [1], parameters: { density: [mark] }, derived: {} };
      const summary = {
        ...stored.summary,
        parameters: real.estimates(posterior.parameters, [1]),
        derived: {},
      };
      return {
        posterior,
        summary,
        diagnostics: { ...stored.diagnostics, exposuresPerForest: mark, predicted: [] },
      };
    },
    compareRuns(runs, failed) {
      const [ranked] = JSON.parse(
        fs.readFileSync(join(FIXTURES, 'comparison-v1/comparison.json'), 'utf8'),
      ).models;
      const models = runs.map(({ model }) => ({ ...ranked, name: model.name }));
      return { ...runs[0].result, comparison: { formatVersion: 1, models, failed, parts: [] } };
    },
    runPlannedTrial: async (_, { truth, key }) => ({
      truth,
      coordinates: { density: { rank: key[0] / 2 ** 32, z: 0, sd: 1 } },
      warnings: [],
    }),
  };
});

jest.mock('@spicule/report', () => {
  const drawn = ({ summary }, ...names) => {
    if (faults.report) throw new Error('The disk is full.');
    const text = `mark ${summary.parameters.density.mean}`;
    return Object.fromEntries([...names, 'results.tex', 'report.html'].map((name) => [name, text]));
  };
  return {
    runReport: async (run) => drawn(run, 'posterior.nc', 'figures/corner.svg'),
    comparisonReport: async (stored) => drawn(stored, 'figures/models.svg'),
    surveyReport: async () => ({ 'report.html': 'page' }),
  };
});

jest.mock('../../../runs/src/netcdf-file', () => ({
  netcdfBytes: async () => Uint8Array.of(1),
  loadHdf5: async () => ({}),
}));

jest.mock('@spicule/devices', () => ({
  ...jest.requireActual('@spicule/devices'),
  activeDevice: () => ({}),
}));

jest.mock('@spicule/execution', () => ({
  ...jest.requireActual('@spicule/execution'),
  withScratchFolder(use) {
    const folder = fs.mkdtempSync(join(tmpdir(), 'spicule-job-'));
    return use(folder).finally(() => fs.rmSync(folder, { recursive: true }));
  },
}));

jest.mock('../machine/compute', () => ({
  startCompute: async (_, { model }) => ({
    source: { values: new Float32Array(1) },
    illuminationSha256: model.lighting ?? '',
    workers: 1,
    device: 'none',
  }),
}));

jest.mock('../machine/estimate', () => ({ announceCost: async () => false, costCaution: () => undefined }));

jest.mock('../machine/local-processes', () => {
  const [host, close] = [{ backend: 'wasm', device: { name: 'none' } }, async () => undefined];
  const executor = ({ workload, setup }) => ({
    slots: 1,
    run: (items) => workload.run(setup, items, host),
    close,
  });
  return { startLocalProcesses: async () => ({ threads: 1, cluster: { executor, close } }) };
});

/** A small table of spectra whose first intensity is `first`. */
export function writeTable(path: string, first: number): string {
  const text = fs.readFileSync(join(FIXTURES, 'run-v1/observation.csv'), 'utf8');
  fs.mkdirSync(join(path, '..'), { recursive: true });
  fs.writeFileSync(path, text.replace(/^(3\.5,[^,]*),[^,]*/m, `$1,${first}`));
  return path;
}

/** Every file below the folder, by its path there. A dead process's locks and half-written files are no content. */
export function contentsOf(folder: string): Record<string, string> {
  const names = fs.existsSync(folder) ? (fs.readdirSync(folder, { recursive: true }) as string[]) : [];
  const files = names.filter(
    (name) => !/\.(pid|tmp)$/.test(name) && fs.statSync(join(folder, name)).isFile(),
  );
  return Object.fromEntries(
    files.map((name) => [name.replaceAll('\\', '/'), fs.readFileSync(join(folder, name), 'utf8')]),
  );
}

/** As if the process died at its `step`th change below the folder: that one, and all after it, do not happen. */
export async function killedAt(folder: string, step: number, work: () => Promise<unknown>): Promise<boolean> {
  let steps = 0;
  const spies = (['renameSync', 'rmSync'] as const).map((name) => {
    const real = fs[name];
    return jest.spyOn(fs, name).mockImplementation((path, other) => {
      const target = String(name === 'renameSync' ? other : path);
      if (target.startsWith(folder) && !/\.(pid|tmp)$/.test(target) && steps++ >= step)
        throw new Error('Killed');
      return real(path, other);
    });
  });
  try {
    await work();
  } catch (error) {
    if (steps <= step) throw error;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return steps > step;
}

// Nothing here has to survive a power cut, and waiting for the disk would take most of the time.
jest.spyOn(fs, 'fsyncSync').mockImplementation(() => undefined);
