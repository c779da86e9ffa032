import type { Observation } from '@spicule/instrument';
import { formatSpectraTable, parseSpectraTable, readObservation } from '@spicule/io';
import { extent, mean, meanRow, range, sum } from '@spicule/numerics';
import { scratchFolder } from '../support/cli';
import { describeWith, THOROUGH } from './peers';
import { sunRasters } from './sun-raster';

const POLAR =
  'density=0.3 alpha_mu=4 beta_mu=2.5 alpha_v=6 beta_v=17 width=0.05 opacity=1 sigma_l=5 sigma_r=0.28';
const [EXPOSURES, CADENCE_S, ORBIT_S] = [40, 90, 5850];
const MM_PER_ARCSEC = 0.717039;
const DN = 3714;

const IDEAL = {
  halo: 0,
  'wing-limb': 0,
  shift: 0,
  drift: 0,
  pedestal: 0,
  resampling: 0,
  'pointing-error': 0,
};
const ALL = {
  halo: 1,
  'wing-limb': 0.7,
  shift: 0.02,
  drift: 0.017,
  pedestal: 0.2,
  resampling: 0.075,
  'pointing-error': 1.5,
};
type Effects = typeof IDEAL;

const ALONE: Partial<Effects>[] = [
  {},
  { halo: 0.5 },
  { halo: 1.3 },
  { 'wing-limb': 0.9 },
  { shift: -0.07 },
  { drift: 0.03 },
  { pedestal: -0.3 },
  { resampling: 0.12 },
  { 'pointing-error': -4 },
];
const EVERY_CASE = ['south', 'north'].flatMap((pole) =>
  [...ALONE, ...[0, 0.5, 1.3].map((halo) => ({ ...ALL, halo }))].map((effects) => [pole, effects] as const),
);
const SOME_CASES = [
  ['south', { ...ALL, halo: 1.3 }],
  ['south', { ...ALL, halo: 0 }],
  ['north', { ...ALL, halo: 0.5, shift: -0.07, pedestal: -0.3 }],
] as const;

const folder = scratchFolder();

describeWith(['python', 'cc'], "rasters with the real instrument's effects", () => {
  let rasters: ReturnType<typeof sunRasters>;
  beforeAll(() => (rasters = sunRasters(folder)));

  async function read(pole: string, effects: Effects) {
    const flags = Object.entries(effects).map(([name, value]) => `--${name}=${value}`);
    const options = `--exposures ${EXPOSURES} --cadence ${CADENCE_S} --limb ${pole} ${flags.join(' ')} ${POLAR}`;
    const path = rasters.write('raster.fits', options);
    return readObservation([path], { wingLimbMm: effects['wing-limb'], lines: 'hk', rows: true });
  }

  const misses: Record<string, number[]> = {};
  function expectWithin(what: string, miss: number, tolerance: number) {
    (misses[what] ??= []).push(miss);
    expect([what, Math.abs(miss) < tolerance ? 'close' : miss]).toEqual([what, 'close']);
  }
  afterAll(() => {
    const lines = Object.entries(misses).map(
      ([what, all]) =>
        `${what}: ${extent(all)
          .map((miss) => miss.toPrecision(2))
          .join(' to ')}\n`,
    );
    if (THOROUGH) process.stderr.write(`Errors of the measurements\n${lines.join('')}`);
  });

  test.each<readonly [string, Partial<Effects>]>(THOROUGH ? EVERY_CASE : SOME_CASES)(
    'are measured at the %s pole with %j',
    async (pole, changes) => {
      const effects = { ...IDEAL, ...changes };
      const { observation, notes } = await read(pole, effects);
      const { scatteredLight, wavelengthZeroA, pedestal, noise } = observation.instrument;
      const share = 0.7712 / (0.7712 + 0.2288 * effects.halo);

      const [, arcsec, side] = /Found the limb ([\d.]+)″ (\w+)/.exec(notes.join());
      const limbArcsec = Number(arcsec) * (side === 'inside' ? -1 : 1);
      expectWithin('limb, Mm', (limbArcsec - effects['pointing-error']) * MM_PER_ARCSEC, 0.1);
      expectWithin('halo', scatteredLight.strength.value - effects.halo, 0.1);
      expectWithin('pedestal, DN', (pedestal.value * share) / DN - effects.pedestal, 0.05);
      const phases = range(EXPOSURES).map((i) => Math.sin((2 * Math.PI * CADENCE_S * i) / ORBIT_S + 1));
      expectWithin(
        'wavelength zero, Å',
        wavelengthZeroA.value - effects.shift - effects.drift * mean(phases),
        0.003,
      );
      const correlation = (2 * effects.resampling) / (1 + 2 * effects.resampling ** 2);
      for (const [first] of [noise.wavelengthCorrelations, noise.rowCorrelations])
        expectWithin('correlation', first.value - correlation, 0.02);
      expectWithin(
        'floor, relative',
        (observation.noise.floor * share) / (1.2 * DN) - 1,
        3 * noise.floorRelativeSd,
      );
      expectWithin(
        'gain, relative',
        (observation.noise.gain * share) / (DN / 18) - 1,
        3 * noise.gainRelativeSd,
      );

      const { wavelengthsA, spectralBinning, series, instrument } = observation;
      expect(series).toHaveLength(15);
      expect(parseSpectraTable(formatSpectraTable(observation), 'table').observation).toEqual({
        wavelengthsA,
        spectralBinning,
        series,
        noise: observation.noise,
        circumstances: observation.circumstances,
        instrument,
      });
    },
  );

  test.each(THOROUGH ? ['south', 'north'] : ['south'])(
    'give the spectra of a telescope without a halo, at the %s pole',
    async (pole) => {
      const { observation } = await read(pole, { ...ALL, halo: 1.3 });
      const { observation: clean } = await read(pole, { ...ALL, halo: 0 });
      const { strength, nominal } = observation.instrument.scatteredLight;
      const light = ({ series }: Observation, h: number) => sum(meanRow(series[h].profiles));
      let compared = 0;
      observation.series.forEach(({ heightMm }, h) => {
        // The two limbs differ by a fraction of a pixel, so a height may fall on another row.
        const twin = clean.series.findIndex((other) => Math.abs(other.heightMm - heightMm) < 0.06);
        if (twin < 0) return;
        compared++;
        const leftOver = (light(observation, h) - light(clean, twin)) / sum(nominal[h]) / strength.value;
        expectWithin('light left, of that removed', leftOver, (2 * strength.sd) / strength.value);
      });
      expect(compared).toBeGreaterThan(5);
    },
  );
});
