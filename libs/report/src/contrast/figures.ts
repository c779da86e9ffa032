import { estimatesOf, varies } from '@spicule/inference';
import { quantityOf } from '@spicule/model';
import { extent } from '@spicule/numerics';
import type { Contrasted, NamedRun } from '@spicule/runs';
import { COLOURS, type Figure, line, type Panel, steps, type Style } from '../drawing/figure';
import { columnOf, histogram } from '../figures/density';
import { intervalPanels, styleOf } from '../figures/intervals';
import { axisTitle, headlinesIn } from '../quantities';

type Drawn = NamedRun & { estimates: ReturnType<typeof estimatesOf>; style: Style };

function overlay(name: string, all: Drawn[]): Panel {
  const runs = all.filter(({ estimates }) => estimates[name] && varies(estimates[name]));
  const quantity = quantityOf(name, all[0].record.model);
  const samples = runs.map(({ posterior: { parameters, derived, weights } }) => ({
    values: parameters[name] ?? derived[name],
    weights,
  }));
  const { log } = columnOf(
    samples.flatMap(({ values }) => values),
    samples.flatMap(({ weights }) => weights),
    !quantity.bounded,
  );
  const outlines = samples.map(({ values, weights }) => {
    const { edges, heights } = histogram({ ...columnOf(values, weights, log), log }, weights);
    return steps(edges, heights);
  });
  return {
    title: quantity.words,
    x: { title: axisTitle(quantity), log, domain: extent(outlines.flat().map(([x]) => x)) },
    y: { title: 'Relative probability', domain: [0, 1.08] },
    layers: outlines.map((outline, i) => line(outline, runs[i].style)),
  };
}

export function contrastFigures({ reference, others }: Contrasted): Figure[] {
  const runs = [reference, ...others].map((run, i): Drawn => {
    const style = i === 0 ? { colour: COLOURS.ink, width: 2 } : styleOf(i - 1);
    return { ...run, estimates: estimatesOf(run.summary), style: { ...style, label: run.name } };
  });
  return [
    {
      name: 'posteriors',
      title: 'The posteriors',
      caption:
        'Each run by itself, scaled to its peak. Two that overlap can still differ clearly, if they share the error of a calibration.',
      panels: headlinesIn(runs).map((name) => overlay(name, runs)),
    },
    {
      name: 'intervals',
      title: 'Each quantity in each run',
      caption: 'Medians and 90% intervals, from the top down in the order of the key.',
      panels: intervalPanels(runs, reference.record.model),
    },
  ];
}
