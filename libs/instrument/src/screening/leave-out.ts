// What is not spicules is left out: the exposures that have it or, if too few others remain, the heights.
import { counted, InputError, listed, setting } from '@spicule/messages';
import { mean, range, roundTo, spreadEvenly } from '@spicule/numerics';
import { type Exposure, nameOf, startedMs } from '../exposure';
import { formatHeight, type Height, mmPerArcsec } from '../heights';
import type { InstrumentView } from '../instrument';
import { type Scene, toArcsec } from '../limb/scene';
import type { ExtractOptions } from '../options';
import { BESIDE_MM } from '../profiles/beside';
import { byHeight, type Emission, heightOfStep, measureEmission, usualEmission } from './emission';
import { findEvents, prominenceFootArcsec } from './events';

export interface Selection {
  /** Those that give profiles. */
  kept: Exposure[];
  /** Those that give the halo and the pedestal. */
  calm: Exposure[];
  heights: Height[];
  /** The median light of the line, by step in height. */
  usual: number[];
  view: NonNullable<InstrumentView['heightTime']>;
}

/** Macrospicules end below this. It is raised to lie above the top height. */
const SEARCH_ARCSEC = { least: 36, aboveTop: 10 };
const ENOUGH = { exposures: 8, share: 0.2 };
const VIEW = { times: 150, stepsInOne: 2 };

/** Runs of successive exposures that have an event, as places in the list. */
function runsOf(exposures: Exposure[], events: Set<Exposure>): [first: number, last: number][] {
  const has = exposures.map((exposure) => events.has(exposure));
  const firsts = range(has.length).filter((i) => has[i] && !has[i - 1]);
  const lasts = range(has.length).filter((i) => has[i] && !has[i + 1]);
  return firsts.map((first, run) => [first, lasts[run]]);
}

function heightTime(
  emissions: Emission[],
  minuteOf: (exposure: Exposure) => number,
): Omit<Selection['view'], 'events'> {
  const steps = byHeight(spreadEvenly(emissions, 20)).length;
  const bands = range(Math.ceil(steps / VIEW.stepsInOne), 0).map((band) => band * VIEW.stepsInOne);
  const starts = spreadEvenly(range(emissions.length), VIEW.times);
  const scale = mmPerArcsec(emissions[0].exposure.raster.distanceM);
  return {
    minutes: starts.map((start) => minuteOf(emissions[start].exposure)),
    heightsMm: bands.map((step) => roundTo(heightOfStep(step + (VIEW.stepsInOne - 1) / 2) * scale, 2)),
    intensities: starts.map((start, i) => {
      const values = byHeight(emissions.slice(start, starts[i + 1]));
      return bands.map((step) => {
        const level = mean(values.slice(step, step + VIEW.stepsInOne).flat());
        return Number.isNaN(level) ? null : 100 * Math.round(level / 100) + 0;
      });
    }),
  };
}

/** @param firstMs when the observation's first exposure began, from which minutes count */
export function leaveOutEvents(
  scene: Scene,
  { heights, firstMs }: { heights: Height[]; firstMs: number },
  { keepAll, rows }: ExtractOptions,
  notes: string[],
): Selection {
  const { exposures } = scene;
  const scale = mmPerArcsec(exposures[0].raster.distanceM);
  const inArcsec = (height: Height): number => toArcsec(height, exposures[0]);
  const topArcsec = Math.max(
    SEARCH_ARCSEC.least,
    ...heights.map((height) => inArcsec(height) + SEARCH_ARCSEC.aboveTop),
  );
  const emissions = exposures.map((exposure) => measureEmission(scene, exposure, topArcsec));
  const events = findEvents(emissions);
  const minuteOf = (exposure: Exposure): number => roundTo((startedMs(exposure) - firstMs) / 60_000, 3);
  const spans = runsOf(exposures, events).map(
    (run) => run.map((i) => minuteOf(exposures[i])) as [number, number],
  );
  const view = { ...heightTime(emissions, minuteOf), events: spans };
  const all = { kept: exposures, calm: exposures, heights, usual: usualEmission(emissions), view };
  if (events.size === 0) return all;

  const calm = exposures.filter((exposure) => !events.has(exposure));
  const isEnough = calm.length >= Math.max(ENOUGH.exposures, ENOUGH.share * exposures.length);
  const when = `${counted(events.size, 'exposure')} (minutes ${listed(spans.map((span) => span.map((minute) => minute.toFixed(1)).join(' to ')))})`;
  const cause = 'emission far above the spicules, as of a prominence, a macrospicule or a jet';
  const remedy = `${setting('keepAll')} keeps them.`;
  if (keepAll) {
    notes.push(`Kept ${when} with ${cause}, as asked.`);
    return { ...all, calm: isEnough ? calm : exposures, view: { ...view, isKept: true } };
  }
  if (isEnough) {
    notes.push(`Left out ${when} for ${cause}. ${remedy}`);
    return { ...all, kept: calm, calm };
  }
  const footArcsec = prominenceFootArcsec(emissions.filter(({ exposure }) => events.has(exposure))) ?? 0;
  const besideArcsec = rows ? Math.max(...BESIDE_MM) / scale : 0;
  const below = heights.filter((height) => inArcsec(height) + besideArcsec < footArcsec);
  if (below.length === 0) {
    throw new InputError(
      `${nameOf(exposures)} has ${cause}, in ${when} of its ${exposures.length}. Too little is left without them.`,
      `Choose another observation, or ${footArcsec > 0 ? `${setting('heights')} below ${(footArcsec - besideArcsec).toFixed(1)}″, or ` : ''}fit it as it is with ${setting('keepAll')}.`,
    );
  }
  if (below.length < heights.length) {
    const above = heights.filter((height) => !below.includes(height)).map(formatHeight);
    notes.push(
      `Left out the heights ${listed(above)}: above ${footArcsec.toFixed(1)}″, ${when} have ${cause}. ${remedy}`,
    );
  }
  return { ...all, heights: below, view: { ...view, footMm: roundTo(footArcsec * scale, 2) } };
}
