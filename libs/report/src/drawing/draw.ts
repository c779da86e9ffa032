import { figureFile, figureNumbersFile, type Files } from '@spicule/runs';
import type { Figure } from './figure';
import { formatNumbers } from './numbers';
import { plot } from './plot';
import { type DrawnFigure, formatSvg } from './sheet';

export async function draw(figure: Figure): Promise<DrawnFigure> {
  const drawings = [];
  for (const panel of figure.panels) drawings.push(await plot(panel));
  return { ...figure, drawings };
}

/** Draws the figures that have panels. */
export async function drawAll(planned: Figure[]): Promise<DrawnFigure[]> {
  const figures: DrawnFigure[] = [];
  for (const figure of planned) if (figure.panels.length > 0) figures.push(await draw(figure));
  return figures;
}

/** Each figure, and its numbers. */
export const figureFiles = (figures: DrawnFigure[]): Files =>
  Object.fromEntries(
    figures.flatMap((figure) => [
      [figureFile(figure.name), formatSvg(figure)],
      [figureNumbersFile(figure.name), formatNumbers(figure)],
    ]),
  );
