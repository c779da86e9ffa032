// The reader on synthetic rasters that have real spectra on the disc, and on clean ones from sparse to dense.
//   npm run tool -- tools/bench/real-sun.ts --illumination FILE --psf FILE --real-disc FILE… [--folder tmp/real-sun] [NAME…]
import { readObservation } from '@spicule/io';
import { parseValues } from '@spicule/model';
import { mean, range, sum } from '@spicule/numerics';
import { printRow } from './example';
import { parseRasterArgs, POLAR, type RasterCase, writeRaster } from './rasters';

/** The defaults of sun_raster.py. */
const TRUTH = { limbArcsec: 1.5, mmPerArcsec: 0.717, driftA: 0.017, cadenceS: 14.4, orbitS: 5850 };
const DISC_EXPOSURES = 30;
const MEAN_DRIFT_A = mean(
  range(DISC_EXPOSURES).map(
    (i) => TRUTH.driftA * Math.sin((2 * Math.PI * TRUTH.cadenceS * i) / TRUTH.orbitS + 1),
  ),
);

const DISCS = range(20, 1).map((i) => {
  const [realRow, limb] = [20 + 90 * ((i - 1) >> 1), i % 2 ? 'south' : 'north'];
  const [halo, shiftA] = [[0.5, 1, 1.3, 0.8][i % 4], [0.02, -0.04, 0.05, 0, -0.02][i % 5]];
  const options = `--exposures ${DISC_EXPOSURES} --limb ${limb} --halo ${halo} --shift ${shiftA}`;
  return { name: `disc-${realRow}-${limb}`, options, populations: [POLAR], realRow, halo, shiftA };
});

const POPULATIONS = [
  { ...POLAR, density: 0.02 },
  parseValues(
    'density=0.1,alpha_mu=2.5,beta_mu=2.5,alpha_v=7,beta_v=20,width=0.08,opacity=0.5,sigma_l=6,sigma_r=0.5',
  ),
  parseValues(
    'density=0.15,alpha_mu=6,beta_mu=2,alpha_v=4,beta_v=16,width=0.06,opacity=1.5,sigma_l=4,sigma_r=0.35',
  ),
  POLAR,
  parseValues(
    'density=0.8,alpha_mu=8,beta_mu=4,alpha_v=3,beta_v=14,width=0.035,opacity=1.2,sigma_l=2.5,sigma_r=0.15',
  ),
];
const CLEAN = POPULATIONS.flatMap((population, p) =>
  [30, 60, 100, 150].map((exposures, i) => ({
    name: `pop${p + 1}-${i + 1}`,
    options: `--seed ${111 + 10 * p + i} --exposures ${exposures}`,
    populations: [population],
    exposures,
  })),
);

const { cases, files } = parseRasterArgs<RasterCase>([...DISCS, ...CLEAN], 'tmp/real-sun');

printRow(['raster', 'error of the limb (Mm)', 'of the halo', 'of the zero (mÅ)']);
for (const raster of DISCS.filter((disc) => cases.includes(disc))) {
  const { observation, notes } = await readObservation([writeRaster(raster, files)]);
  const { scatteredLight, wavelengthZeroA } = observation.instrument ?? {};
  const limbArcsec = Number(/limb ([\d.]+)″ outside/.exec(notes.join())?.[1]);
  printRow([
    raster.name,
    (limbArcsec - TRUTH.limbArcsec) * TRUTH.mmPerArcsec,
    (scatteredLight?.strength.value ?? NaN) - raster.halo,
    1000 * ((wavelengthZeroA?.value ?? NaN) - raster.shiftA - MEAN_DRIFT_A),
  ]);
}

const clean = CLEAN.filter((raster) => cases.includes(raster));
let [leftOut, spotted] = [0, 0];
for (const raster of clean) {
  const { observation } = await readObservation([writeRaster(raster, files)]);
  leftOut += raster.exposures - observation.series[0].profiles.length;
  spotted += observation.instrumentView?.heightTime?.spotsMm?.length ?? 0;
}
const total = sum(clean.map(({ exposures }) => exposures));
console.log(`clean rasters: ${leftOut} of ${total} exposures and ${spotted} rows left out`);
