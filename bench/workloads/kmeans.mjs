import { noise } from "../support.mjs";

export const inputs = (place) =>
  [new Int32Array(2048), noise(Float32Array, 4 * 2048), noise(Float32Array, 4 * 16, 2)].map(place);

export function hand(labels, points, centres) {
  for (let i = 0, o = 0, n = labels.length, end = centres.length; i < n; i++, o += 4) {
    const x = points[o],
      y = points[o + 1],
      z = points[o + 2],
      w = points[o + 3];
    let best = 0,
      least = Infinity;
    for (let j = 0; j < end; j += 4) {
      const dx = x - centres[j],
        dy = y - centres[j + 1],
        dz = z - centres[j + 2],
        dw = w - centres[j + 3];
      const squared = dx * dx + dy * dy + dz * dz + dw * dw;
      if (squared < least) {
        least = squared;
        best = j;
      }
    }
    labels[i] = best >> 2;
  }
}

export async function library(labels, points, packed) {
  const { vec4 } = await import("gl-matrix");
  const vectors = (data) =>
    Array.from({ length: data.length / 4 }, (_, i) => Array.from(data.subarray(4 * i, 4 * i + 4)));
  const [list, centres] = [vectors(points), vectors(packed)];
  return () => {
    for (let i = 0; i < list.length; i++) {
      let best = 0,
        least = Infinity;
      for (let k = 0; k < centres.length; k++) {
        const squared = vec4.squaredDistance(list[i], centres[k]);
        if (squared < least) {
          least = squared;
          best = k;
        }
      }
      labels[i] = best;
    }
  };
}
