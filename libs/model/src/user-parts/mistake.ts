import { quote, suggest } from '@spicule/messages';

/** Something wrong in a user's module. Whoever loaded it adds the file's name. */
export class PartMistake extends Error {
  /** Such as `the law "kink"`, if the mistake lies in one part. */
  part?: string;

  constructor(
    problem: string,
    readonly remedy: string,
    options?: ErrorOptions,
  ) {
    super(problem, options);
  }
}

/** A misspelt name would be `undefined`, and fail far from its cause. This fails where it is read. */
export function strictly<Known extends object>(known: Known, what: string): Known {
  return new Proxy(known, {
    get(target, name) {
      if (typeof name === 'symbol' || name in target) return Reflect.get(target, name);
      throw new PartMistake(`There is no ${quote(name)} ${what}.`, suggest(name, Object.keys(target)));
    },
  });
}

/** Such as `fading = 0.2, riseMm = 3`. */
export function describeValues(values: Record<string, number>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${Number(value.toPrecision(3))}`)
    .join(', ');
}
