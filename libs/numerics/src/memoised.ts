/** Computes once for each object, which must not change, and keeps the result for as long as that lives. */
export function memoised<Of extends object, Result>(compute: (of: Of) => Result): (of: Of) => Result {
  const results = new WeakMap<Of, Result>();
  return (of) => {
    if (!results.has(of)) results.set(of, compute(of));
    return results.get(of) as Result;
  };
}
