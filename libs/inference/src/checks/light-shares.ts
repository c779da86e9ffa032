// Where the light at each height comes from, under the `nlte` lighting.
import { forestSpectra } from '@spicule/forward-tensor';
import { calibrationOf, type Parameters, pixelsByLine, populationsOf, scatteringOf } from '@spicule/model';
import { childKey, type Key, range, sum } from '@spicule/numerics';
import type { Experiment } from '../problem/experiment';
import type { Diagnostics } from '../run-result';

/** Each kind of light is sent through the same forests, so a few serve. */
const FORESTS = 40;

/** Of the integrated intensity of k. Heights that no spicule reaches are left out. */
export async function lightShares(
  { model, heightsMm: all, besideMm, detector, source }: Experiment,
  parameters: Parameters,
  key: Key,
): Promise<Diagnostics['lightShares']> {
  const scattering = scatteringOf(model, parameters);
  if (!scattering) return undefined;
  const heightsMm = all.filter((_, h) => !besideMm?.[h]);
  // At 1 K the gas emits nothing, and still destroys as much.
  const cold = { ...scattering, gases: scattering.gases.map((gas) => ({ ...gas, temperatureK: 1 })) };
  const particles = [scattering, cold, { ...cold, discAlone: true }].map((light) => ({
    populations: populationsOf(model, parameters),
    scattering: light,
    heightsMm: heightsMm.map((heightMm) => heightMm + calibrationOf(parameters).limbOffsetMm),
    intensityScale: 1,
    wavelengthShiftA: 0,
    key: childKey(key, 'light-shares'),
  }));
  const [{ pixels }] = pixelsByLine(detector.wavelengthsA);
  const ofK = { ...detector, wavelengthsA: pixels.map((pixel) => detector.wavelengthsA[pixel]) };
  const spectra = forestSpectra(particles, { detector: ofK, source, forests: FORESTS });
  const values = await spectra.data<'float32'>().finally(() => spectra.dispose());
  const size = FORESTS * pixels.length;
  return heightsMm.flatMap((heightMm, h) => {
    const [whole, scattered, direct] = range(particles.length)
      .map((particle) => (particle * heightsMm.length + h) * size)
      .map((start) => sum(values.subarray(start, start + size)));
    const shares = {
      disc: direct / whole,
      neighbours: (scattered - direct) / whole,
      thermal: 1 - scattered / whole,
    };
    return whole > 0 ? [{ heightMm, ...shares }] : [];
  });
}
