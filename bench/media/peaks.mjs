import { noise } from "../support.mjs";

export const inputs = (place) => [place(new Int32Array(96_000)), place(noise(Int16Array, 96_000, 1, 30_000))];

/** Always stores, since no branch here could be predicted. */
export function hand(found, samples) {
  let count = 0;
  for (let i = 1, n = samples.length - 1, before = samples[0], here = samples[1]; i < n; i++) {
    const after = samples[i + 1];
    found[count] = i;
    count += ((before - here) & (after - here)) >>> 31;
    before = here;
    here = after;
  }
  return count;
}
