/** A time to three digits, such as `12.3 µs`. */
export function formatDuration(seconds: number): string {
  const nanoseconds = Number((seconds * 1e9).toPrecision(3));
  const step = Math.min(3, Math.max(0, Math.floor(Math.log10(nanoseconds) / 3)));
  return `${(nanoseconds / 1000 ** step).toPrecision(3)} ${["ns", "µs", "ms", "s"][step]}`;
}
