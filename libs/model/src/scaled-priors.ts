// Wider and narrower priors, to test how a result depends on them.
import { clamp, mean } from '@spicule/numerics';
import { coordinatesOf } from './coordinates';
import { type Model, suffixOf } from './model';
import { type PriorChoice, type PriorChoices, TRANSFORMS, type Values } from './part';
import { orderedPair } from './priors';

/**
 * Each prior with `factor` times its width, in the coordinate where it is uniform or normal, and within the model's limits.
 * @param pivots in that coordinate, the point of each range that stays in its place. By default it is the middle.
 */
export function scaledPriors(
  model: Model,
  priors: PriorChoices,
  factor: number,
  pivots: Values = {},
): PriorChoices {
  const [coordinates, second] = [coordinatesOf(model), suffixOf(1)];
  // Two populations are kept in order only while their priors are the same.
  const twins = (name: string): string[] => {
    const first = name.endsWith(second) ? name.slice(0, -second.length) : name;
    return orderedPair(model, priors) && first + second in priors ? [first, first + second] : [name];
  };
  const scaled = (name: string, choice: PriorChoice): PriorChoice => {
    if (typeof choice === 'number') return choice;
    if ('sd' in choice) return { ...choice, sd: factor * choice.sd };
    if ('error' in choice) return { ...choice, error: factor * choice.error };
    const { transform = 'linear', limits: [least, most] = [-Infinity, Infinity] } = coordinates[name] ?? {};
    const { to, from } = TRANSFORMS[transform];
    const ends = [choice.min, choice.max].map(to);
    const pivot = mean(name in pivots ? twins(name).map((twin) => pivots[twin]) : ends);
    const [low, high] = [least, most].map(to).sort((a, b) => a - b);
    const [min, max] = ends.map((end) => {
      const value = from(clamp(pivot + factor * (end - pivot), low, high));
      return clamp(Number(value.toPrecision(6)), least, most);
    });
    return { min, max };
  };
  return Object.fromEntries(Object.entries(priors).map(([name, choice]) => [name, scaled(name, choice)]));
}
