import { noise } from "../support.mjs";

const COUNT = 100_000;
export const inputs = () => [new Float32Array(COUNT), noise(Float32Array, COUNT)];

/** Both sort a fresh copy, since sorted numbers would be quicker to sort again. */
export function hand(out, xs) {
  out.set(xs);
  out.sort();
}
