export const tolerance = 1e-10;
export const inputs = () => [1.1, 2.1, 3.1, 10_000];

/** The nk source is `@fast`, so this too keeps its sum in parts. */
export function hand(a, b, c, n) {
  const step = 1 / n;
  let even = 0,
    odd = 0,
    i = 0;
  for (; i + 1 < n; i += 2) {
    const x = (i + 0.5) * step,
      y = x + step;
    even += (a * x + b) * x + c;
    odd += (a * y + b) * y + c;
  }
  const last = (i + 0.5) * step;
  return step * (even + odd + (i < n ? (a * last + b) * last + c : 0));
}
