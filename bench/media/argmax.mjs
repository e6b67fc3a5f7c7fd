import { noise } from "../support.mjs";

export const inputs = (place) => [place(noise(Float32Array, 200_000))];

export function hand(logits) {
  let best = 0,
    largest = logits[0];
  for (let i = 1, n = logits.length; i < n; i++) {
    if (logits[i] > largest) {
      largest = logits[i];
      best = i;
    }
  }
  return best;
}
