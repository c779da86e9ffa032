import { completePriors, EXAMPLE } from '@spicule/model';
import { range } from '@spicule/numerics';
import { testsOf } from './tests';

function runOf(count: number, heights: [heightMm: number, besideMm?: number][]) {
  const timesS = range(count).map((i) => 7 + 60 * i);
  const observation = {
    series: heights.map(([heightMm, besideMm]) => ({
      heightMm,
      besideMm,
      timesS,
      profiles: timesS.map((timeS) => [heightMm, timeS]),
    })),
    instrument: { scatteredLight: { nominal: heights.map(([heightMm]) => [heightMm]) } },
    circumstances: { start: '2016-02-21T12:00:07.000Z', exposureS: 5 },
  };
  const parameters = Object.fromEntries(
    Object.entries(EXAMPLE.parameters).map(([name, value]) => [name, [value]]),
  );
  const { model } = EXAMPLE;
  return {
    observation,
    record: { model },
    diagnostics: { priors: completePriors(model) },
    posterior: { weights: [1], parameters },
  };
}

test('the halves share out the exposures, and a height goes with its rows and its scattered light', () => {
  const run = runOf(20, [[3], [3.2, 3], [5], [7], [7.2, 7]]);
  const [, narrower, first, second, noLowest, noHighest] = testsOf(run).tests;
  run.observation.series.forEach(({ profiles }, h) =>
    expect([first, second].map(({ spectra }) => spectra.series[h].profiles)).toEqual([
      profiles.slice(0, 10),
      profiles.slice(10),
    ]),
  );
  expect(second.spectra.circumstances).toMatchObject({
    start: '2016-02-21T12:10:07.000Z',
    end: '2016-02-21T12:19:12.000Z',
  });
  for (const [{ spectra }, heightsMm] of [
    [noLowest, [5, 7, 7.2]],
    [noHighest, [3, 3.2, 5]],
  ]) {
    expect(spectra.series.map(({ heightMm }) => heightMm)).toEqual(heightsMm);
    expect(spectra.instrument.scatteredLight.nominal.flat()).toEqual(heightsMm);
  }
  // The posterior lies at a density of 1.
  expect(narrower.priors.density).toEqual({
    min: expect.closeTo(0.05 ** (2 / 3), 5),
    max: expect.closeTo(5 ** (2 / 3), 4),
  });
});

test('one height of twelve profiles leaves only the priors to test', () =>
  expect(testsOf(runOf(12, [[3], [3.2, 3]])).tests.map(({ name }) => name)).toEqual(['wider', 'narrower']));
