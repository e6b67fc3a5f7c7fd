import { noise } from "../support.mjs";

export const inputs = (place) => [place(noise(Float64Array, 1024 * 48)), 0.5, 0.8, 0.9];

export function hand(d, f1, f2, k) {
  let tap, first;
  for (let o = 0, n = d.length | 0; o < n; o = (o + 48) | 0) {
    tap = d[(o + 24) | 0];
    d[(o + 0) | 0] = first = f1 * (d[(o + 16) | 0] + d[(o + 40) | 0]) + f2 * (tap + d[(o + 32) | 0]);
    d[(o + 8) | 0] = first + tap * k;
    tap = d[(o + 25) | 0];
    d[(o + 1) | 0] = first = f1 * (d[(o + 17) | 0] + d[(o + 41) | 0]) + f2 * (tap + d[(o + 33) | 0]);
    d[(o + 9) | 0] = first + tap * k;
    tap = d[(o + 26) | 0];
    d[(o + 2) | 0] = first = f1 * (d[(o + 18) | 0] + d[(o + 42) | 0]) + f2 * (tap + d[(o + 34) | 0]);
    d[(o + 10) | 0] = first + tap * k;
    tap = d[(o + 27) | 0];
    d[(o + 3) | 0] = first = f1 * (d[(o + 19) | 0] + d[(o + 43) | 0]) + f2 * (tap + d[(o + 35) | 0]);
    d[(o + 11) | 0] = first + tap * k;
    tap = d[(o + 28) | 0];
    d[(o + 4) | 0] = first = f1 * (d[(o + 20) | 0] + d[(o + 44) | 0]) + f2 * (tap + d[(o + 36) | 0]);
    d[(o + 12) | 0] = first + tap * k;
    tap = d[(o + 29) | 0];
    d[(o + 5) | 0] = first = f1 * (d[(o + 21) | 0] + d[(o + 45) | 0]) + f2 * (tap + d[(o + 37) | 0]);
    d[(o + 13) | 0] = first + tap * k;
    tap = d[(o + 30) | 0];
    d[(o + 6) | 0] = first = f1 * (d[(o + 22) | 0] + d[(o + 46) | 0]) + f2 * (tap + d[(o + 38) | 0]);
    d[(o + 14) | 0] = first + tap * k;
    tap = d[(o + 31) | 0];
    d[(o + 7) | 0] = first = f1 * (d[(o + 23) | 0] + d[(o + 47) | 0]) + f2 * (tap + d[(o + 39) | 0]);
    d[(o + 15) | 0] = first + tap * k;
  }
}

const statesOf = (d, pair) =>
  Array.from({ length: 1024 }, (_, i) => {
    const vector = (o) => Array.from(d.subarray(48 * i + o, 48 * i + o + 4));
    const [first, second, ...taps] = [0, 8, 16, 24, 32, 40].map((o) => pair(vector(o), vector(o + 4)));
    return { first, second, taps };
  });

export async function library(d, f1, f2, k) {
  const { vec4 } = await import("gl-matrix");
  const states = statesOf(d, (x, y) => [x, y]);
  const [t, u] = [
    [0.5, 0, 0, 0],
    [0.5, 0, 0, 0],
  ];
  return () => {
    for (const { first, second, taps } of states) {
      for (let half = 0; half < 2; half++) {
        vec4.scale(t, vec4.add(t, taps[0][half], taps[3][half]), f1);
        vec4.scaleAndAdd(first[half], t, vec4.add(u, taps[1][half], taps[2][half]), f2);
        vec4.scaleAndAdd(second[half], first[half], taps[1][half], k);
      }
    }
    return () => states.flatMap(({ first, second, taps }) => [first, second, taps].flat(3));
  };
}
