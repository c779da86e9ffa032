// A population whose spicules outlast an exposure. Each is drawn and crossed once, when it is new. Every ray keeps
// what stands of its hits, so an exposure only drops the dead, adds the newborn and brings the rest to its time.
import type { Lives } from '../scene/lives';
import type { PopulationScene, Scene } from '../scene/scene';
import { CLOCK } from './hit-kernels';
import { type KernelModule, SLACK } from './module';
import { PlacedPopulation, type Ray } from './population';

/** One ray's hits. */
interface Standing {
  address: number;
  count: number;
  /** As it was when the forest was all new. It must stand too, or hits would swap places between exposures. */
  crossed: number;
}

export class EvolvingPopulation extends PlacedPopulation {
  private readonly lives: Lives;
  private readonly rays: Standing[];
  private readonly clockWords: number[];
  private exposure = 0;
  private lastRay = 0;

  constructor(module: KernelModule, population: PopulationScene, scene: Scene, stride: number) {
    super(module, population, scene, stride);
    const size = (this.kernels.columns.standing * stride) / 4 + SLACK;
    this.lives = population.lives as Lives;
    this.rays = scene.risesMm.map(() => ({ address: module.allocate(size), count: 0, crossed: 0 }));
    this.clockWords = CLOCK.map((name) => this.placeOfValue(name));
  }

  override draw(exposure: number): void {
    const { words, lives } = this;
    const [nowS, newShare, lifetimeS] = this.clockWords;
    words[nowS] = lives.timesS[exposure];
    words[newShare] = lives.newShares[exposure];
    words[lifetimeS] = lives.lifetimeS;
    this.exposure = exposure;
    super.draw(exposure);
  }

  override get crossed(): number {
    return this.rays[this.lastRay].crossed;
  }

  override cross(ray: Ray, hits: number): number {
    const { context, kernels, stride, lives, exposure } = this;
    const plumbing = this.module.exports;
    const standing = this.rays[(this.lastRay = ray.index)];
    const { address } = standing;
    const nowS = lives.timesS[exposure];
    const isAllNew = lives.newShares[exposure] === 1;
    let count = isAllNew ? 0 : standing.count;
    if (count > 0) count = (kernels.keepLiving(context, address, address, 4 * count, nowS) - address) / 4;
    count += super.cross(kernels.thins ? ray : { ...ray, weakDepth: 0 }, address + 4 * count);
    // The spare lanes of the last vector must be dead, and point into no table.
    plumbing.clearLanes(address + 4 * count, stride, kernels.columns.standing);
    if (count > 0) kernels.advance(context, address, hits, 4 * count, nowS);
    if (isAllNew) standing.crossed = this.count;
    return (standing.count = count);
  }
}
