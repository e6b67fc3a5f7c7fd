export const tolerance = 1e-10;
export const inputs = () => [1.1, 2.1, 3.1, 10_000];

export function hand(a, b, c, n) {
  const step = 1 / n;
  let total = 0;
  for (let i = 0; i < n; i++) {
    const x = (i + 0.5) * step;
    total += (a * x + b) * x + c;
  }
  return step * total;
}
