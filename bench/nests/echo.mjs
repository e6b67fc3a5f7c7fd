import { noise } from "../support.mjs";

const length = 24_000;

export const tolerance = 1e-5;
export const inputs = (place) => [
  place(new Float32Array(length)),
  place(noise(Float32Array, length, 1)),
  place(Int32Array.of(1116, 1188, 1277, 1356, 225, 556)),
  0.5,
];

export function hand(wet, dry, delays, feedback) {
  wet.set(dry);
  for (const delay of delays) {
    for (let i = delay; i < wet.length; i++) wet[i] += feedback * wet[i - delay];
  }
}
