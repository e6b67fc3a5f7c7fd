import { noise } from "../support.mjs";

export const tolerance = 1e-6;
const table = noise(Uint8Array, 256, 1, 256);
export const inputs = (place) => [
  { data: place(new Float32Array(32 ** 3)), width: 32, height: 32, depth: 32 },
  place(Uint8Array.of(...table, ...table)),
  [0.1234, -1.6789, 9.8765],
  0.07,
];

const GRADIENTS = Float64Array.of(
  1,
  1,
  0,
  -1,
  1,
  0,
  1,
  -1,
  0,
  -1,
  -1,
  0,
  1,
  0,
  1,
  -1,
  0,
  1,
  1,
  0,
  -1,
  -1,
  0,
  -1,
  0,
  1,
  1,
  0,
  -1,
  1,
  0,
  1,
  -1,
  0,
  -1,
  -1,
);

function corner(perm, i, j, k, x, y, z) {
  const t = 0.6 - (x * x + y * y + z * z);
  if (t < 0) return 0;
  const g = 3 * (perm[i + perm[j + perm[k]]] % 12);
  return t * t * (t * t) * (GRADIENTS[g] * x + GRADIENTS[g + 1] * y + GRADIENTS[g + 2] * z);
}

export function hand({ data, width, height, depth }, perm, [ox, oy, oz], scale) {
  for (let w = 0, at = 0; w < depth; w++)
    for (let v = 0; v < height; v++)
      for (let u = 0; u < width; u++) {
        const px = ox + u * scale,
          py = oy + v * scale,
          pz = oz + w * scale,
          skew = (px + py + pz) / 3;
        const cx = Math.floor(px + skew),
          cy = Math.floor(py + skew),
          cz = Math.floor(pz + skew),
          unskew = (cx + cy + cz) / 6;
        const x = px - (cx - unskew),
          y = py - (cy - unskew),
          z = pz - (cz - unskew),
          i = cx & 255,
          j = cy & 255,
          k = cz & 255;
        const xy = +(x >= y),
          yz = +(y >= z),
          zx = +(z >= x);
        const i1 = xy & (zx ^ 1),
          j1 = yz & (xy ^ 1),
          k1 = zx & (yz ^ 1),
          i2 = xy | (zx ^ 1),
          j2 = yz | (xy ^ 1),
          k2 = zx | (yz ^ 1);
        data[at++] =
          32 *
          (corner(perm, i, j, k, x, y, z) +
            corner(perm, i + i1, j + j1, k + k1, x - i1 + 1 / 6, y - j1 + 1 / 6, z - k1 + 1 / 6) +
            corner(perm, i + i2, j + j2, k + k2, x - i2 + 1 / 3, y - j2 + 1 / 3, z - k2 + 1 / 3) +
            corner(perm, i + 1, j + 1, k + 1, x - 0.5, y - 0.5, z - 0.5));
      }
}
