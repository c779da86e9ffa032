// Each exposure's time and pointing, from the auxiliary table.
import type { Exposure } from '@spicule/instrument';
import { range } from '@spicule/numerics';
import { damaged } from '../fits/header';
import { LIMITS } from '../limits';
import type { RasterFile } from './raster';

export type FileExposure = Exposure<RasterFile>;

const COLUMNS = ['TIME', 'EXPTIMEN', 'XCENIX', 'YCENIX', 'PC2_2IX', 'PC3_2IX'];

/** PC3_2 is scaled by the raster's step. Should that not give a pixel's length, only its sign is trusted. */
function stepAlongSlit(raster: RasterFile, pc22: number, pc32: number): Exposure['step'] {
  const { stepArcsec } = raster;
  const [x, y] = [(raster.scanStepArcsec || stepArcsec) * pc32, stepArcsec * pc22];
  if (Math.abs(Math.hypot(x, y) / stepArcsec - 1) < 0.002) return [x, y];
  if (x === 0 && y === 0) return [NaN, NaN];
  return [(x < 0 ? -1 : 1) * Math.sqrt(stepArcsec ** 2 - y ** 2), y];
}

export function readExposures(raster: RasterFile): FileExposure[] {
  const { window, auxiliary } = raster;
  const count = window.shape.length > 2 ? window.header.count('NAXIS3', LIMITS.exposures) : 1;
  const [width = 0, listed = 1] = auxiliary.shape;
  if (listed !== count || width > 200 || window.shape.length > 3) {
    throw damaged(
      raster.name,
      `its auxiliary table of ${width} by ${listed} does not suit ${count} exposures`,
    );
  }
  const columns = COLUMNS.map((keyword) => auxiliary.header.count(keyword, width - 1));
  const centreRow = window.header.number('CRPIX2') - 1;
  const table = auxiliary.read({ first: 0, count }, columns);
  return range(count).map((index) => {
    const [timeS, durationS, x, y, pc22, pc32] = table.subarray(index * COLUMNS.length);
    const step = stepAlongSlit(raster, pc22, pc32);
    const pointed = x !== 0 || y !== 0;
    const origin: Exposure['origin'] = pointed
      ? [x - centreRow * step[0], y - centreRow * step[1]]
      : [NaN, NaN];
    return { raster, index, timeS, durationS, origin, step };
  });
}
