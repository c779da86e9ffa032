import { childKey } from '@spicule/numerics';
import { Roster } from './lives';
import type { PopulationScene, Scene } from './scene';

/** An evolving scene as one whose every exposure is a whole forest. A frozen one stays as it is. */
export function withRosters(scene: Scene): Scene {
  const listed = (population: PopulationScene): PopulationScene => {
    const { lives, counts, key } = population;
    if (!lives) return population;
    const roster = new Roster(lives, counts, childKey(key, 'lives'));
    return { ...population, roster, counts: counts.map((_, exposure) => roster.count(exposure)) };
  };
  return { ...scene, populations: scene.populations.map(listed) };
}
