import { noise } from "../support.mjs";

const spheres = () => noise(Float32Array, 4 * 50_000, 1, 100).map((value, i) => (i % 4 === 3 ? value / 50 : value));
const planes = [
  [0.8, 0, 0.6, -40],
  [-0.8, 0, 0.6, 40],
  [0, 0.8, 0.6, -40],
  [0, -0.8, 0.6, 40],
  [0, 0, 1, -1],
  [0, 0, -1, 60],
];
export const inputs = (place) => [
  place(new Int32Array(50_001)),
  place(spheres()),
  planes.map((plane) => Float32Array.from(plane)),
];

/** Tests all six planes and always stores, since no branch here could be predicted. */
export function hand(visible, spheres, planes) {
  const [[ax, ay, az, aw], [bx, by, bz, bw], [cx, cy, cz, cw], [dx, dy, dz, dw], [ex, ey, ez, ew], [fx, fy, fz, fw]] =
    planes;
  let count = 0;
  for (let i = 0, p = 0, n = spheres.length; p < n; i++, p += 4) {
    const x = spheres[p],
      y = spheres[p + 1],
      z = spheres[p + 2],
      reach = -spheres[p + 3];
    visible[count] = i;
    count +=
      +(ax * x + ay * y + az * z + aw >= reach) &
      +(bx * x + by * y + bz * z + bw >= reach) &
      +(cx * x + cy * y + cz * z + cw >= reach) &
      +(dx * x + dy * y + dz * z + dw >= reach) &
      +(ex * x + ey * y + ez * z + ew >= reach) &
      +(fx * x + fy * y + fz * z + fw >= reach);
  }
  visible[count] = -1;
}
