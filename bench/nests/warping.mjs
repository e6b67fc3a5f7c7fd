import { noise } from "../support.mjs";

const [height, width] = [250, 300];

export const inputs = (place) => [
  { data: place(new Float64Array(width * height)), width, height },
  place(noise(Float64Array, height, 1)),
  place(noise(Float64Array, width, 2)),
];

export function hand({ data: cost, width, height }, a, b) {
  for (let j = 0; j < width; j++) cost[j] = j;
  for (let i = 1; i < height; i++) {
    const [row, sample] = [i * width, a[i]];
    let left = (cost[row] = i);
    let diagonal = cost[row - width];
    for (let j = 1; j < width; j++) {
      const above = cost[row - width + j];
      cost[row + j] = left = Math.abs(sample - b[j]) + Math.min(diagonal, above, left);
      diagonal = above;
    }
  }
}
