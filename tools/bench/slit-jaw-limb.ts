// Tries the limb finder on real slit-jaw frames of a pole, taking each column of pixels for a slit.
//   npm run tool -- tools/bench/slit-jaw-limb.ts FILE...
// irispy 0.9.1 has three among its test data: iris_l2_20230408_110821_3880012095_SJI_*_t000_test.fits.
/* eslint-disable @nx/enforce-module-boundaries -- the reader refuses slit-jaw files, so only its parts can open them */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { SOLAR_RADIUS_MM } from '@spicule/model';
import { median, range, robustScatter } from '@spicule/numerics';
import { RADIANS_PER_ARCSEC } from '../../libs/instrument/src/constants';
import { findEdge, type Sample } from '../../libs/instrument/src/limb/edge';
import { ByteSource } from '../../libs/io/src/files/byte-source';
import { Hdu } from '../../libs/io/src/fits/hdu';

const FILL_DN = -199;

/** [column][row], by the header's pointing. */
function samplesOf(movie: Hdu, frame: number): Sample[][] {
  const { header } = movie;
  const [columns, rows] = movie.shape;
  const radiusArcsec = Math.asin((SOLAR_RADIUS_MM * 1e6) / header.number('DSUN_OBS')) / RADIANS_PER_ARCSEC;
  const arcsec = (axis: number, pixel: number): number =>
    header.number(`CRVAL${axis}`) +
    header.number(`CDELT${axis}`) * (pixel + 1 - header.number(`CRPIX${axis}`));
  return range(columns).map((column) =>
    Array.from(movie.read({ first: frame * rows, count: rows }, [column]), (dn, row) => ({
      height: Math.hypot(arcsec(1, column), arcsec(2, row)) - radiusArcsec,
      level: dn > FILL_DN ? dn : NaN,
    })),
  );
}

function describe(slits: Sample[][], pixelArcsec: number): string {
  const edges = slits.flatMap((samples, column) => {
    const edge = findEdge(samples, pixelArcsec);
    return edge ? [{ column, height: edge.height }] : [];
  });
  const lit = slits.filter((samples) => samples.some(({ level }) => !Number.isNaN(level)));
  const found = `an edge in ${edges.length} of ${lit.length} columns`;
  if (edges.length < 3) return found;
  // A pointing error along the limb tilts it.
  const half = edges.length >> 1;
  const tilt = median(
    range(half).map(
      (i) => (edges[i + half].height - edges[i].height) / (edges[i + half].column - edges[i].column),
    ),
  );
  const level = edges.map(({ column, height }) => height - tilt * column);
  const scatter = robustScatter(level.map((height) => height - median(level)));
  const offset = median(edges.map(({ height }) => height));
  return `${found}, ${offset.toFixed(2)}″ outside the header's limb, with a scatter of ${scatter.toFixed(2)}″`;
}

for (const path of process.argv.slice(2)) {
  const movie = new Hdu(new ByteSource(path, path, statSync(path).size));
  for (const frame of range(movie.shape[2])) {
    const outcome = describe(samplesOf(movie, frame), movie.header.number('CDELT2'));
    console.log(`${basename(path)}, frame ${frame + 1}: ${outcome}`);
  }
}
