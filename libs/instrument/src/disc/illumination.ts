// A whole table of the disc's light, from the part of it that some rasters saw. A template gives the rest.
import { counted, InputError, listed } from '@spicule/messages';
import { type Illumination, ILLUMINATION_REACH_A, type Line, LINES, nearestLine } from '@spicule/model';
import { extent, interpolate, mean, range, roundTo, standardDeviation, sum } from '@spicule/numerics';
import { type DiscSpectra, LIMB_MARGIN_ARCSEC } from './disc-spectra';
import { asSeen, intensityIn, type Template } from './templates';

/** Single spectra of the disc scatter by a half, from network to cell. Fewer than these would hardly average that. */
const LEAST_ROWS = 100;
/** A line counts as seen if there are pixels this far to both sides, which is beyond its emission. */
const CORE_A = 0.5;
/** Beyond the rasters' wavelengths, the template is scaled to this much of the wing at their end. */
const EDGE_A = 0.3;

/** NaN beyond the pixels, and across a gap between two windows. */
function between({ wavelengthsA, stepA }: DiscSpectra, values: Float64Array, wavelengthA: number): number {
  const isNear = wavelengthsA.some((pixelA) => Math.abs(pixelA - wavelengthA) < 0.51 * stepA);
  return isNear ? interpolate(wavelengthsA, values, wavelengthA) : NaN;
}

/** [wavelength][μ]: the measured light over the template's at the same angles and resolution. NaN where too little was seen. */
function ratiosTo(template: Illumination, gridA: number[], spectra: DiscSpectra[]): number[][] {
  const sums = gridA.map(() => template.mus.map(() => ({ measured: 0, expected: 0, rows: 0 })));
  for (const file of spectra.filter(({ rings }) => rings.length > 0)) {
    const seen = asSeen(template, file.stepA);
    for (const { node, mu, rows, intensities } of file.rings) {
      const expected = intensityIn(seen, mu);
      gridA.forEach((wavelengthA, i) => {
        const [measured, cell] = [between(file, intensities, wavelengthA), sums[i][node]];
        if (Number.isNaN(measured)) return;
        cell.measured += rows * measured;
        cell.expected += rows * expected(wavelengthA);
        cell.rows += rows;
      });
    }
  }
  return sums.map((cells) =>
    cells.map(({ measured, expected, rows }) => (rows < LEAST_ROWS ? NaN : measured / expected)),
  );
}

/** By interpolation, and beyond the values that there are, with the outermost. */
function filled(places: number[], values: number[]): number[] {
  const known = range(places.length).filter((i) => Number.isFinite(values[i]));
  const [at, of] = [places, values].map((all) => known.map((i) => all[i]));
  return places.map((place) => interpolate(at, of, place));
}

/** The pixels of each line that was seen, from the file that has the most of them. */
function gridOf(spectra: DiscSpectra[], template: Illumination): number[] {
  return LINES.flatMap((line) => {
    const ofLine = (wavelengthsA: number[]): number[] =>
      wavelengthsA.filter((wavelengthA) => nearestLine(wavelengthA) === line);
    const [firstA, lastA] = extent(ofLine(template.wavelengthsA));
    const grids = spectra
      .map(({ wavelengthsA }) =>
        ofLine(wavelengthsA).filter((wavelengthA) => wavelengthA >= firstA && wavelengthA <= lastA),
      )
      .filter((gridA) => gridA[0] < line.restA - CORE_A && gridA[gridA.length - 1] > line.restA + CORE_A);
    return grids.sort((a, b) => b.length - a.length)[0] ?? [];
  });
}

type Row = { wavelengthA: number; ratios: number[] };

/** Adds the template's wavelengths to both sides of a line's, if those do not reach far enough. */
function withWings(line: Line, rows: Row[], template: Illumination, notes: string[]): Row[] {
  const [blue, red] = [-1, 1].map((side) => {
    const outwardA = (wavelengthA: number): number => side * (wavelengthA - line.restA);
    const [, reachA] = extent(rows.map(({ wavelengthA }) => outwardA(wavelengthA)));
    if (reachA >= ILLUMINATION_REACH_A) return [];
    notes.push(
      `The rasters end ${reachA.toFixed(2)} Å to the ${side < 0 ? 'blue' : 'red'} of ${line.name}. The wing beyond is the template's, scaled to meet them.`,
    );
    const edge = rows.filter(({ wavelengthA }) => outwardA(wavelengthA) > reachA - EDGE_A);
    const ratios = template.mus.map((_, m) => mean(edge.map((row) => row.ratios[m])));
    return template.wavelengthsA
      .filter((wavelengthA) => nearestLine(wavelengthA) === line && outwardA(wavelengthA) > reachA + 0.001)
      .map((wavelengthA) => ({ wavelengthA, ratios }));
  });
  return [...blue, ...rows, ...red];
}

const inCoreOfK = ({ wavelengthA }: Row): boolean => Math.abs(wavelengthA - LINES[0].restA) < CORE_A;

function describeCoverage(spectra: DiscSpectra[], { words, table }: Template, rows: Row[]): string[] {
  const core = rows.filter(inCoreOfK);
  const nodes = range(table.mus.length).filter((m) => core.some(({ ratios }) => Number.isFinite(ratios[m])));
  const spectraCount = sum(
    spectra.flatMap(({ rings }) => rings.filter(({ node }) => nodes.includes(node)).map((ring) => ring.rows)),
  );
  const brightness = nodes.map((m) => {
    const expected = core.map(({ wavelengthA }) => wavelengthA).map(intensityIn(table, table.mus[m]));
    return `${mean(
      core.map(({ ratios }) => ratios[m]),
      expected,
    ).toFixed(2)} at ${table.mus[m]}`;
  });
  const assumed = table.mus.filter((_, m) => !nodes.includes(m));
  return [
    `Averaged ${counted(spectraCount, 'profile')} of the disc, whatever lay on the slit, plage and spots too. The core of k, over that of ${words}, is by μ: ${brightness.join(', ')}.`,
    `The rasters do not cover μ = ${listed(assumed, Infinity)}. There, each wavelength is assumed to change with μ as it does in ${words}, from the nearest angles that were measured.`,
  ];
}

/** @param templates the one whose k line has most nearly the measured shape is taken */
export function tabulateDisc(spectra: DiscSpectra[], templates: Template[], notes: string[]): Illumination {
  const fits = templates.map((template) => {
    const gridA = gridOf(spectra, template.table);
    const rows = ratiosTo(template.table, gridA, spectra)
      .map((ratios, i) => ({ wavelengthA: gridA[i], ratios }))
      .filter(({ ratios }) => ratios.some(Number.isFinite));
    const shape = rows.filter(inCoreOfK).map(({ ratios }) => mean(ratios.filter(Number.isFinite)));
    return { template, rows, misfit: standardDeviation(shape) / mean(shape) };
  });
  const [{ template, rows, misfit }] = fits.sort((a, b) => a.misfit - b.misfit);
  if (!(misfit >= 0))
    throw new InputError(
      `${listed(
        spectra.map(({ name }) => name),
        3,
      )}: there are fewer than ${LEAST_ROWS} spectra of Mg II k on the disc, ${LIMB_MARGIN_ARCSEC}″ or more inside the limb.`,
      'Give rasters of the disc, or of a slit that reaches further onto it.',
    );
  const { mus } = template.table;
  notes.push(...describeCoverage(spectra, template, rows));
  const whole = LINES.flatMap((line) => {
    const seen = rows
      .filter(({ wavelengthA }) => nearestLine(wavelengthA) === line)
      .map((row) => ({ ...row, ratios: filled(mus, row.ratios) }));
    if (seen.length === 0)
      notes.push(`The rasters do not have Mg II ${line.name}, so a fit with this table leaves it out.`);
    return seen.length > 0 ? withWings(line, seen, template.table, notes) : [];
  });
  const byMu = mus.map((mu) => intensityIn(template.table, mu));
  return {
    wavelengthsA: whole.map(({ wavelengthA }) => roundTo(wavelengthA, 4)),
    mus,
    intensities: whole.map(({ wavelengthA, ratios }) =>
      ratios.map((ratio, m) => Math.max(0, Math.round(ratio * byMu[m](wavelengthA)))),
    ),
  };
}
