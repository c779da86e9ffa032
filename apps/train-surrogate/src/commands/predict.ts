import { Command } from 'commander';
import { type BackendChoice, backendOption, startBackend } from '../backend-option';

async function predict(path: string, options: { model?: string; backend: BackendChoice }): Promise<void> {
  const { surrogateIntensity } = await import('@spicule/forward-tensor');
  const { loadSurrogate } = await import('@spicule/inference');
  const { POINT_COLUMNS, readPoints } = await import('../points');
  const model = loadSurrogate(options.model);
  const points = readPoints(path);
  await startBackend(options.backend);
  const values = surrogateIntensity(model)(Float32Array.from(points.flat()));
  const header = [...POINT_COLUMNS.map(({ name }) => name), 'jbar'];
  const rows = points.map((point, row) => [...point, Number(values[row].toPrecision(6))]);
  process.stdout.write([header, ...rows].map((cells) => `${cells.join(',')}\n`).join(''));
}

export function predictCommand(): Command {
  return new Command('predict')
    .description("print each point with the network's J̄, in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹")
    .argument('<points>', 'a table whose first columns are height_Mm, speed_kms, cosine and width_A')
    .option('--model <dir>', 'a folder that `train` wrote (default: the built-in FAL-C network)')
    .addOption(backendOption())
    .action(predict);
}
