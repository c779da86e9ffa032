import { type Instrument, IRIS_BLUR_MM } from '@spicule/instrument';
import { setting } from '@spicule/messages';
import type { ReadOptions } from '../read-options';

/** What a table says of the instrument, as the options change it. Its profiles stay as they are. */
export function withOptions(
  stated: Instrument | undefined,
  { psf, wingLimbMm }: ReadOptions,
  notes: string[],
): Instrument | undefined {
  if (wingLimbMm !== undefined) notes.push(`Ignored ${setting('wingLimb')}: a table has its own heights.`);
  const { blurMm, ...rest } = stated ?? {};
  if (psf === 'iris' && !blurMm) {
    notes.push(
      "Took the blur to be that of IRIS's unbinned pixels. Scattered light can only be removed from a raster.",
    );
    return { blurMm: IRIS_BLUR_MM, ...rest };
  }
  if (psf !== 'none' || !blurMm) return stated;
  if (stated?.scatteredLight)
    notes.push('Left out the blur, as asked. The scattered light has been removed from this table already.');
  return Object.keys(rest).length > 0 ? rest : undefined;
}
