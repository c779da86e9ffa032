import { Option } from 'commander';

export type BackendChoice = 'auto' | 'wasm' | 'cpu';

export function backendOption(): Option {
  return new Option('--backend <name>', 'where the network runs; cpu is plain JavaScript, and slow')
    .choices(['auto', 'wasm', 'cpu'])
    .default('auto');
}

export async function startBackend(choice: BackendChoice): Promise<void> {
  const { useBackend } = await import('@spicule/numerics');
  await useBackend(choice === 'auto' ? 'wasm' : choice);
}
