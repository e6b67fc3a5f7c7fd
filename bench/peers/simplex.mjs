/** The two noises choose other slopes at their corners, so what must agree is their statistics, not each number. */
import { createNoise3D } from "simplex-noise";
import { noise } from "../support.mjs";

const SIDE = 64;
export const tolerance = 0.06;

export const inputs = (place) => [
  { data: place(new Float32Array(SIDE ** 3)), width: SIDE, height: SIDE, depth: SIDE },
  0.11,
];

export const repeat = (run, volume, scale) => () => {
  run(volume, scale);
  return () => statistics(volume.data);
};

const shuffle = noise(Float64Array, 256).values();
const noise3D = createNoise3D(() => shuffle.next().value);

export function hand({ data, width, height, depth }, scale) {
  for (let z = 0, at = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) data[at++] = noise3D(x * scale, y * scale, z * scale);
    }
  }
}

export const plainPeer = (volume, scale) => repeat(hand, volume, scale);

/** The mean, the spread, and the spread of the step from one point to the next. */
function statistics(values) {
  const mean = (numbers) => numbers.reduce((total, x) => total + x, 0) / numbers.length;
  const spread = (numbers) => Math.sqrt(mean(numbers.map((x) => x * x)));
  return [mean(values), spread(values), spread(values.subarray(1).map((x, i) => x - values[i]))];
}
