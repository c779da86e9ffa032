// Times the table of J̄ by either route, on one core: npm run tool -- tools/bench/source-function.ts
import { loadSourceFunction } from '@spicule/inference';
import { useBackend } from '@spicule/numerics';

await useBackend('wasm');
// A run tabulates once, so each route is timed from cold.
for (const sourceFunction of ['surrogate', 'quadrature'] as const) {
  const startedMs = performance.now();
  loadSourceFunction({ sourceFunction });
  console.log(`${sourceFunction}: ${Math.round(performance.now() - startedMs)} ms`);
}
