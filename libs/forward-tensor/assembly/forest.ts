// One forest, from its spicules to a spectrum on every ray.
import { crossRay, indexColumn, keepTallerThan, orient } from './geometry';
import { describeHits, linkFarToNear, thinWeakHits } from './hits';
import { degrade, transfer } from './transfer';

/** Hits below this share of the depth that dominates a ray's variance are thinned. That adds about 1% to it. */
const WEAK_SHARE: f32 = 0.12;

let columns: usize;
let stride: usize;
let source: usize;
let opacity: f32;
let typicalYMm: f32;
let weakDepth: f32;

/**
 * @param columnsAt room for 19 columns of `strideBytes`
 * @param weakBelow no hit deeper than this is thinned
 */
export function setForest(
  columnsAt: usize,
  strideBytes: usize,
  sourceAt: usize,
  opacityPerMm: f32,
  typicalY: f32,
  weakBelow: f32,
): void {
  columns = columnsAt;
  stride = strideBytes;
  source = sourceAt;
  opacity = opacityPerMm;
  typicalYMm = typicalY;
  weakDepth = weakBelow;
}

let rays: usize;
let rayCount: i32;
let bands: usize;
let pixels: i32;

/** @param raysAt per ray, ascending: its height above the bases, and two running totals that start at zero */
export function setView(raysAt: usize, count: i32, bandsAt: usize, pixelCount: i32): void {
  rays = raysAt;
  rayCount = count;
  bands = bandsAt;
  pixels = pixelCount;
}

/** Renders the `count` spicules in the first seven columns. A ray without hits leaves its spectrum as it was. */
export function renderForest(count: i32, spectra: usize, rayBytes: usize): void {
  const lookups = columns + 9 * stride;
  const hits = columns + 15 * stride;
  orient(columns, stride, count, lookups, opacity);
  for (let ray = rays, end = rays + 12 * rayCount; ray < end && count > 0; ray += 12, spectra += rayBytes) {
    if (ray > rays) count = keepTallerThan(columns, stride, count, load<f32>(ray));
    crossRay(columns, stride, count, load<f32>(ray), hits, ray + 4);
    const threshold = min(weakDepth, (WEAK_SHARE * load<f32>(ray, 8)) / (load<f32>(ray, 4) + <f32>1e-30));
    const kept = thinWeakHits(hits, stride, count, indexColumn(columns, stride), threshold);
    if (kept == 0) continue;
    describeHits(hits, stride, kept, lookups, source);
    transfer(hits, stride, kept, linkFarToNear(hits + 3 * stride, kept, typicalYMm));
    degrade(bands, (pixels + 3) >> 2, spectra);
  }
}
