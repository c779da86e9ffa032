import { type Calibration, inSharedTerms, priorSample } from '@spicule/inference';
import type { Observation } from '@spicule/instrument';
import { type Files, formatNetcdf, leadingRun, REPORT_FILES, type Run } from '@spicule/runs';
import { draw, drawAll, figureFiles } from './drawing/draw';
import { formatSvg } from './drawing/sheet';
import { changeFigure, timeFigure } from './figures/change';
import { calibrationFigure, convergenceFigure, featuresFigure, meanProfilesFigure } from './figures/checks';
import { forestFigure } from './figures/forest';
import { gasFigure } from './figures/gas';
import { instrumentFigure, scatteredLightFigure } from './figures/instrument';
import { distributionsFigure } from './figures/population';
import { cornerFigure, marginalsFigure } from './figures/posterior';
import { bestFitFigure, eigenprofilesFigure, mShapesFigure, observationFigure } from './figures/spectra';
import { formatLatex } from './latex';
import { formatPage } from './page/page';

const RUN_FIGURES = [
  distributionsFigure,
  gasFigure,
  cornerFigure,
  eigenprofilesFigure,
  forestFigure,
  bestFitFigure,
  mShapesFigure,
  meanProfilesFigure,
  featuresFigure,
  timeFigure,
  changeFigure,
  convergenceFigure,
];

/** The spectra at each height, with a raster's view along the slit, its limb and its drift, as an SVG file. */
export async function plotObservation(observation: Observation): Promise<string> {
  const spectra = observationFigure(observation);
  const panels = [...spectra.panels, ...instrumentFigure(observation.instrumentView).panels];
  return formatSvg(await draw({ ...spectra, panels }));
}

/** posterior.nc, the LaTeX table, the figures and the page. */
export async function runReport(run: Run, calibration?: Calibration): Promise<Files> {
  const leading = leadingRun(run);
  const { model } = leading.record;
  const prior = priorSample(model, leading.diagnostics.priors, run.observation.series[0].heightMm);
  const hasOwnColumns = Object.keys(prior.parameters).every((name) => name in run.posterior.parameters);
  const figures = await drawAll([
    marginalsFigure(leading, prior),
    ...RUN_FIGURES.map((figureOf) => figureOf(leading)),
    observationFigure({ ...run.observation, slit: run.diagnostics.slit }),
    instrumentFigure(run.diagnostics.instrumentView),
    scatteredLightFigure(run.observation),
    ...(calibration ? [calibrationFigure(calibration)] : []),
  ]);
  return {
    [REPORT_FILES.netcdf]: await formatNetcdf(
      { ...run, diagnostics: leading.diagnostics },
      hasOwnColumns ? prior : inSharedTerms(model, prior),
    ),
    [REPORT_FILES.table]: formatLatex(run),
    ...figureFiles(figures),
    [REPORT_FILES.page]: formatPage(run, figures, calibration),
  };
}
