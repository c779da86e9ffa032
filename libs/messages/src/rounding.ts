/** The power of ten of an error's second digit, which is as far as a value is worth giving. */
export const lastPlace = (error: number): number => Math.floor(Math.log10(error)) - 1;

/** 12.345 ± 0.21 gives "12.35", and 12345 ± 210 gives "12350". Tiny values, such as a mass flux, get an exponent. */
export function roundedToError(value: number, error: number): string {
  if (error === 0) return String(Number(value.toPrecision(4)));
  const place = lastPlace(error);
  if (place < -7)
    return value.toExponential(
      Math.min(20, Math.max(1, Math.floor(Math.log10(Math.abs(value) || error)) - place)),
    );
  return (Math.round(value / 10 ** place) * 10 ** place).toFixed(Math.min(20, Math.max(0, -place)));
}
