// The names of all that Spicule writes into a folder, with forward slashes.

export const RUN_FILES = {
  record: 'run.json',
  observation: 'observation.csv',
  posterior: 'posterior.csv',
  diagnostics: 'diagnostics.json',
  simulations: 'simulations.bin',
  /** Only a run that went on to two populations has these three. */
  fits: 'fits.json',
  ofExtended: 'posterior-extended.csv',
  ofTwoPopulations: 'posterior-two-populations.csv',
  /** Written last, so it marks a finished run. */
  summary: 'summary.json',
  calibration: 'calibration.json',
};
export const CHECKPOINT_FOLDER = 'checkpoint';
export const COMPARISON_FILE = 'comparison.json';

/** These and the figures are made from the files above, and can be made again. */
export const REPORT_FILES = { page: 'report.html', table: 'results.tex', netcdf: 'posterior.nc' };

export const SURVEY_FILES = {
  /** Marks the folder as a survey's, and saves reading the inputs' headers again. */
  index: 'survey.json',
  table: 'survey.csv',
  netcdf: 'survey.nc',
  page: REPORT_FILES.page,
};
/** In the folder of each observation of a survey. */
export const ENTRY_FILE = 'survey-entry.json';

export const CONTRAST_FILES = { plan: 'contrast.json', table: 'contrast.csv' };

export const RUN_FIGURES = [
  'marginals',
  'corner',
  'distributions',
  'gas',
  'observation',
  'instrument',
  'scattered-light',
  'eigenprofiles',
  'best-fit',
  'm-shapes',
  'forest',
  'mean-profiles',
  'features',
  'time',
  'change',
  'convergence',
  'calibration',
] as const;
const COMPARISON_FIGURES = ['models', 'model-profiles'] as const;
const CONTRAST_FIGURES = ['posteriors', 'intervals'] as const;
const SURVEY_FIGURES = ['by-date', 'by-latitude', 'by-number'] as const;
export type FigureName = (
  typeof RUN_FIGURES | typeof COMPARISON_FIGURES | typeof CONTRAST_FIGURES | typeof SURVEY_FIGURES
)[number];

export const figureFile = (name: FigureName): string => `figures/${name}.svg`;
export const figureNumbersFile = (name: FigureName): string => `figures/${name}.csv`;
const filesOfFigures = (names: readonly FigureName[]): string[] =>
  names.flatMap((name) => [figureFile(name), figureNumbersFile(name)]);

export type ResultKind = 'run' | 'comparison' | 'survey' | 'contrast';

/** The files of each kind of result, in the order of their writing. They are removed in the opposite order. */
export const RESULT_FILES: Record<ResultKind, { data: string[]; report: string[] }> = {
  run: {
    data: Object.values(RUN_FILES),
    report: [REPORT_FILES.netcdf, REPORT_FILES.table, ...filesOfFigures(RUN_FIGURES), REPORT_FILES.page],
  },
  comparison: {
    data: [COMPARISON_FILE, RUN_FILES.posterior, RUN_FILES.summary],
    report: [REPORT_FILES.table, ...filesOfFigures(COMPARISON_FIGURES), REPORT_FILES.page],
  },
  survey: {
    data: [SURVEY_FILES.index, SURVEY_FILES.table, SURVEY_FILES.netcdf],
    report: [REPORT_FILES.table, ...filesOfFigures(SURVEY_FIGURES), SURVEY_FILES.page],
  },
  contrast: {
    data: [CONTRAST_FILES.plan],
    report: [
      CONTRAST_FILES.table,
      REPORT_FILES.table,
      ...filesOfFigures(CONTRAST_FIGURES),
      REPORT_FILES.page,
    ],
  },
};

export const filesOf = (kind: ResultKind): string[] => [
  ...RESULT_FILES[kind].data,
  ...RESULT_FILES[kind].report,
];
