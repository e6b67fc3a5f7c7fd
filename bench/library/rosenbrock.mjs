import { noise, thousandCalls } from "../support.mjs";

const make = (seed) => [0, 1000].map((offset) => noise(Array, 16, seed + offset));
export const inputs = () => make(1);
export const repeat = thousandCalls(make);

export function hand(out, x) {
  out.fill(0);
  for (let i = 0; i < 15; i++) {
    const gap = x[i + 1] - x[i] * x[i];
    out[i] += -400 * gap * x[i] - 2 * (1 - x[i]);
    out[i + 1] += 200 * gap;
  }
}

/** The function itself, which the gradient's time is measured against. */
export function value(out, x) {
  out[0] = x.slice(1).reduce((total, next, i) => total + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);
}
