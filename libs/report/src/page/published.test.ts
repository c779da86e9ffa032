import { NLTE_MODEL, PAPER_MODEL } from '@spicule/model';
import { publishedTable } from './published';

const estimate = { mean: 5, sd: 1, q05: 3.4, q50: 5, q95: 6.6 };

function namesShown(model, ...names) {
  const derived = Object.fromEntries(names.map((name) => [name, estimate]));
  const { source } = publishedTable({
    summary: { parameters: {}, derived, warnings: [] },
    record: { model },
  });
  return [...source.matchAll(/<code>(\w+)/g)].map(([, name]) => name);
}

test('a measurement stands beside what the run has, and a fitted temperature beats an assumed one', () => {
  expect(namesShown(PAPER_MODEL, 'nonthermal_width', 'mean_speed', 'tau0')).toEqual([
    'mean_speed',
    'nonthermal_width',
  ]);
  expect(namesShown(NLTE_MODEL, 'nonthermal_width', 'turbulence')).toEqual(['turbulence']);
});
