export const STYLE = `
:root { color-scheme: only light; }
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white; max-width: 62rem; margin: 0 auto; padding: 1rem 1rem 4rem; }
h1 { font-size: 1.6rem; line-height: 1.2; margin: 1rem 0 0.3rem; }
h2 { font-size: 1.3rem; margin: 2.5rem 0 0.5rem; border-bottom: 1px solid #ccc; }
h3 { font-size: 1.05rem; margin: 1.8rem 0 0.2rem; }
p, li { max-width: 50rem; margin: 0.4rem 0; }
p, li, dd { overflow-wrap: anywhere; }
a { color: #005a8e; }
code { font-size: 0.85em; }
sub, sup { line-height: 0; }
nav { display: flex; flex-wrap: wrap; gap: 0 1.2rem; margin-top: 1rem; }
.quiet, figcaption p { color: #505050; font-size: 0.92rem; }
#verdict { margin-top: 1rem; padding: 0.7rem 1rem; border-left: 6px solid #0072b2; background: #eaf4fb; }
#verdict.caution { border-color: #e69f00; background: #fdf5e3; }
#verdict.failed { border-color: #d55e00; background: #fcece1; }
#verdict h2 { margin: 0; border: 0; font-size: 1.2rem; line-height: 1.3; }
#verdict ul { margin: 0; padding-left: 1.1rem; }
.hint { display: none; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.95rem; }
th, td { padding: 0.25rem 0.8rem; text-align: right; border-bottom: 1px solid #e4e4e4; }
td { white-space: nowrap; }
th:first-child { text-align: left; padding-left: 0; }
th[scope=row] { font-weight: normal; }
th[scope=rowgroup] { padding-top: 0.9rem; }
thead th { border-bottom: 1px solid #1a1a1a; vertical-align: bottom; }
th code, .unit { color: #505050; }
th code { margin-left: 0.5rem; }
.comparison tr > :nth-child(2) { font-weight: bold; background: #eaf4fb; }
.comparison { margin-top: 1rem; }
.comparison table { font-size: 0.85rem; }
.comparison th, .comparison td { padding-inline: 0.5rem; }
.open > * { border-bottom: 0; }
td.published { white-space: normal; }
td.published[colspan="2"] { text-align: center; }
td.source { text-align: left; white-space: normal; padding: 0 0 0.5rem; }
td.failed { background: #f8d4bb; font-weight: bold; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1.5rem; }
dt { color: #505050; }
dd { margin: 0; }
figure { margin: 0; }
.key { display: flex; flex-wrap: wrap; }
.panels { margin-top: 0.3rem; display: grid; grid-template-columns: repeat(3, 1fr); }
.panels.columns-2 { grid-template-columns: repeat(2, minmax(0, 23rem)); }
.panels.columns-1 { grid-template-columns: minmax(0, max-content); }
.panels svg { width: 100%; height: auto; }
.panels.columns-1 svg { width: 31rem; max-width: 100%; }
.grid table { font-size: 0.85rem; }
.grid th, .grid td { padding-inline: 0.3rem; white-space: normal; vertical-align: top; }
.grid td span { display: block; color: #505050; font-size: 0.75rem; white-space: normal; }
.grid tbody th { min-width: 6rem; overflow-wrap: anywhere; }
td.differs { background: #fdf5e3; font-weight: bold; }
.survey th:nth-child(2), .survey tr > :last-child { text-align: left; }
.survey td { vertical-align: top; }
.survey tbody th { vertical-align: top; min-width: 12rem; overflow-wrap: anywhere; }
td.remark { white-space: normal; min-width: 14rem; overflow-wrap: anywhere; }
td.warned { background: #fdf5e3; }
td.failure { background: #fcece1; }
@media (max-width: 52rem) { .panels { grid-template-columns: repeat(2, 1fr); } th code { display: none; } }
@media (max-width: 34rem) {
  .panels, .panels.columns-2, dl { grid-template-columns: 1fr; }
  table { font-size: 0.78rem; }
  th, td { padding: 0.25rem 0.22rem; }
  thead th { font-size: 0.66rem; }
  .hint { display: block; }
  td { white-space: normal; }
  td span { white-space: nowrap; }
  dd { margin-bottom: 0.4rem; }
}
@media print { nav { display: none; } figure, table { break-inside: avoid; } .scroll svg { max-width: 100%; height: auto; } }
`;
