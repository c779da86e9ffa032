// Times the built `spicule extract` on a synthetic raster of 3 GB, which it writes and then removes.
//   npm run build && npm run tool -- tools/bench/extract.ts
import { spawnSync } from 'node:child_process';
import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
// eslint-disable-next-line @nx/enforce-module-boundaries -- test helpers are no part of the library's exports
import { rasterPieces } from '../../libs/io/src/testing/raster-writer';

const TARGET = { seconds: 10, megabytes: 300 };
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** The whole slit, and nearly all of the file in one wide Mg II window: the most that `extract` must read. */
function writeRaster(path: string): void {
  const windows = [
    { name: 'C II 1336', firstA: 1334, pixels: 24 },
    { name: 'Mg II k 2796', firstA: 2790.49, pixels: 633 },
  ];
  const file = openSync(path, 'w');
  for (const piece of rasterPieces({ exposures: 2250, rows: 1094, windows, seed: 1 }, 8))
    writeFileSync(file, piece);
  fsyncSync(file);
  closeSync(file);
}

/** GNU dd can drop one file from the page cache. */
function evict(path: string): boolean {
  return spawnSync('dd', [`if=${path}`, 'iflag=nocache', 'count=0']).status === 0;
}

function timeExtract(path: string, label: string): boolean {
  const startMs = performance.now();
  const command = ['--import', REPORT_MEMORY, 'dist/spicule.js', 'extract', path, '--out', `${path}.csv`];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  const seconds = (performance.now() - startMs) / 1000;
  const megabytes = Number(stdout.trim().split('\n').at(-1)) / 1024;
  console.log(`${label}: ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
  return seconds < TARGET.seconds && megabytes < TARGET.megabytes;
}

const folder = mkdtempSync(join(tmpdir(), 'spicule-bench-'));
try {
  const path = join(folder, 'raster.fits');
  writeRaster(path);
  console.log(
    `${(statSync(path).size / 2 ** 30).toFixed(2)} GB on ${cpus()[0].model}, Node ${process.version}`,
  );
  const met = [timeExtract(path, 'cached'), !evict(path) || timeExtract(path, 'from disk')];
  if (met.includes(false)) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
