// Dust and flaws of the detector dim a few pixels of a few rows, in every exposure alike.
import { listed, setting } from '@spicule/messages';
import { LINES } from '@spicule/model';
import { extent, groupBy, mean, range, spreadEvenly, standardDeviation } from '@spicule/numerics';
import { columnsWhere, type Exposure, readDn, type Span, startedMs } from '../exposure';
import { type Scene, trueHeightMm } from '../limb/scene';
import { rowsBetween } from '../limb/slit';
import { layoutOf, type Survey } from './survey';

const SAMPLE_EXPOSURES = 60;
/** The light is averaged in cells of about this width, out to the second distance from each line. */
const CELL_A = { width: 0.075, reach: 0.75 };
/** A row is compared with those this far to either side. The longer reach finds wider spots. */
const REACHES_ARCSEC = [0.5, 1, 1.7];
/** The search starts above the limb's own fall. */
const LOWEST_ARCSEC = 2;
/** Of the light, at the middle of a spot, and at the rows that still belong to it. */
const DEPTH = { least: 0.2, rim: 0.1 };
/** The gaps of synthetic forests reach 5. */
const SIGNIFICANCE = 7;
/** A gap between spicules stays for as long as they do, so only exposures this far apart are independent. */
const INDEPENDENT_MS = 600_000;

/** [row][cell][exposure], in DN per second. */
function readCells(exposures: Exposure[], rows: Span): number[][][] {
  const cells: number[][][] = range(rows.count).map(() => []);
  const { stepA } = exposures[0].raster;
  const widthA = stepA * Math.max(1, Math.round(CELL_A.width / stepA));
  const perLine = Math.ceil((2 * CELL_A.reach) / widthA);
  for (const exposure of exposures) {
    const { raster, durationS } = exposure;
    LINES.forEach(({ restA }, line) => {
      const columns = columnsWhere(raster, (wavelengthA) => Math.abs(wavelengthA - restA) < CELL_A.reach);
      const cellOf = (i: number): number =>
        Math.floor((raster.wavelengthsA[columns[i]] - restA + CELL_A.reach) / widthA);
      const groups = [...groupBy(range(columns.length), cellOf)];
      readDn(exposure, rows, columns).forEach((dn, row) => {
        for (const [cell, pixels] of groups) {
          let total = 0;
          for (const i of pixels) total += dn[i];
          (cells[row][line * perLine + cell] ??= []).push(total / pixels.length / durationS);
        }
      });
    });
  }
  return cells;
}

/** The rows, counted in `cells`, in which some cell is always dimmer than on both sides of it. */
function spottedRows(cells: number[][][], reaches: number[], independent: number): Set<number> {
  const means = cells.map((ofRow) => ofRow.map((values) => mean(values.filter(Number.isFinite))));
  // Hot pixels and cosmic rays are cut down to the rows two away, or the rows between two of them would seem dim.
  const levels = means.map((ofRow, row) =>
    ofRow.map((level, cell) =>
      Math.min(level, Math.max(means[row - 2]?.[cell], means[row + 2]?.[cell]) || level),
    ),
  );
  const spotted = new Set<number>();
  for (const reach of reaches) {
    for (let row = reach; row < cells.length - reach; row++) {
      cells[row].forEach((values, cell) => {
        const sides = [row - reach, row + reach];
        const [below, above] = sides.map((side) => levels[side][cell]);
        const passed = levels[row][cell] / Math.min(below, above);
        if (!(passed < 1 - DEPTH.least && Math.min(below, above) > 0)) return;
        // A spot lets the same share through, however the light on both sides changes.
        const around = values.map((_, i) => (cells[sides[0]][cell][i] + cells[sides[1]][cell][i]) / 2);
        const share = (2 * levels[row][cell]) / (below + above);
        const misses = values.map((value, i) => value - share * around[i]).filter(Number.isFinite);
        const deficit = Math.sqrt(below * above) - levels[row][cell];
        if (!(deficit > (SIGNIFICANCE * standardDeviation(misses)) / Math.sqrt(independent))) return;
        const isDimmed = (step: number): boolean =>
          levels[row + step][cell] <
          (1 - DEPTH.rim) * below * (above / below) ** ((reach + step) / (2 * reach));
        for (const side of [-1, 1])
          for (let step = 0; step < reach && isDimmed(side * step); step++) spotted.add(row + side * step);
      });
    }
  }
  return spotted;
}

/** The survey of the detector, with the rows under dark spots shaded too, and their mean heights. */
export function findSpots(
  scene: Scene,
  topArcsec: number,
  notes: string[],
): { detector: Survey; heightsMm: number[] } {
  const { limb, detector } = scene;
  const spots = new Map<string, Set<number>>();
  const heightsMm: number[] = [];
  for (const [layout, group] of groupBy(scene.exposures, ({ raster }) => layoutOf(raster))) {
    const sample = spreadEvenly(group, SAMPLE_EXPOSURES);
    const highest = topArcsec + 2 * Math.max(...REACHES_ARCSEC);
    const spans = sample.flatMap(
      (exposure) => rowsBetween(exposure, limb(exposure) + LOWEST_ARCSEC, limb(exposure) + highest) ?? [],
    );
    if (spans.length < 3) continue;
    const [first, end] = extent(spans.flatMap((span) => [span.first, span.first + span.count]));
    const { raster } = sample[0];
    const reaches = REACHES_ARCSEC.map((arcsec) => Math.max(1, Math.round(arcsec / raster.stepArcsec)));
    const [fromMs, toMs] = extent(sample.map(startedMs));
    const independent = Math.min(sample.length, 1 + (toMs - fromMs) / INDEPENDENT_MS);
    const cells = readCells(sample, { first, count: end - first });
    cells.forEach((ofRow, row) => {
      if (detector.isShaded(raster, first + row)) ofRow.forEach((values) => values.fill(NaN));
    });
    const rows = [...spottedRows(cells, reaches, independent)]
      .map((row) => first + row)
      .sort((a, b) => a - b);
    spots.set(layout, new Set(rows));
    heightsMm.push(...rows.map((row) => mean(sample.map((exposure) => trueHeightMm(exposure, row, limb)))));
    if (rows.length > 0) {
      notes.push(
        `Avoided rows with a dark spot on the line: ${listed(
          rows.map((row) => row + 1),
          20,
        )}. ${setting('keepAll')} keeps them.`,
      );
    }
  }
  const byFile = new Map(scene.exposures.map(({ raster }) => [raster, spots.get(layoutOf(raster))]));
  const isShaded: Survey['isShaded'] = (raster, row) =>
    detector.isShaded(raster, row) || (byFile.get(raster)?.has(row) ?? false);
  return { detector: { ...detector, isShaded }, heightsMm };
}
