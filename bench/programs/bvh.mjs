import { noise } from "../support.mjs";

const [TRIANGLES, RAYS] = [2000, 2000];

/** Small triangles all over the unit cube, and rays from inside it in every direction. */
export function inputs() {
  const places = noise(Float64Array, 3 * TRIANGLES, 1);
  const mesh = noise(Float64Array, 9 * TRIANGLES, 2, 0.1).map((x, i) => x + places[3 * Math.floor(i / 9) + (i % 3)]);
  const rays = noise(Float64Array, 6 * RAYS, 3).map((x, i) => (i % 6 < 3 ? x : x - 0.5));
  const bvh = {
    boxes: { data: new Float64Array(6 * TRIANGLES), length: 0 },
    order: { data: new Int32Array(TRIANGLES), length: 0 },
  };
  return [new Float64Array(RAYS), bvh, mesh, rays];
}

const centres = new Float64Array(3 * TRIANGLES);
const stack = new Int32Array(32);

export function hand(distances, bvh, mesh, rays) {
  const leaves = build(bvh.boxes.data, bvh.order.data, mesh);
  castAll(distances, bvh.boxes.data, bvh.order.data, leaves, mesh, rays);
}

function build(boxes, order, mesh) {
  const n = (mesh.length / 9) | 0;
  for (let i = 0; i < n; i++) {
    order[i] = i;
    for (let k = 0, at = 9 * i; k < 3; k++, at++) centres[3 * i + k] = (mesh[at] + mesh[at + 3] + mesh[at + 6]) / 3;
  }
  let depth = 0;
  for (; 4 << depth < n; depth++) {
    for (let node = 0; node < 1 << depth; node++) {
      const start = (node * n) >> depth;
      const end = ((node + 1) * n) >> depth;
      partition(order, start, end - 1, ((2 * node + 1) * n) >> (depth + 1), longestAxis(order, start, end));
    }
  }
  const leaves = 1 << depth;
  for (let leaf = 0; leaf < leaves; leaf++) {
    const start = (leaf * n) >> depth;
    const end = ((leaf + 1) * n) >> depth;
    for (let k = 0; k < 3; k++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i++) {
        const at = 9 * order[i] + k;
        low = Math.min(low, mesh[at], mesh[at + 3], mesh[at + 6]);
        high = Math.max(high, mesh[at], mesh[at + 3], mesh[at + 6]);
      }
      boxes[6 * (leaves + leaf) + k] = low;
      boxes[6 * (leaves + leaf) + 3 + k] = high;
    }
  }
  for (let node = leaves - 1; node > 0; node--) {
    for (let k = 0; k < 3; k++) {
      boxes[6 * node + k] = Math.min(boxes[12 * node + k], boxes[12 * node + 6 + k]);
      boxes[6 * node + 3 + k] = Math.max(boxes[12 * node + 3 + k], boxes[12 * node + 9 + k]);
    }
  }
  return leaves;
}

function longestAxis(order, start, end) {
  let x0 = Infinity,
    y0 = Infinity,
    z0 = Infinity,
    x1 = -Infinity,
    y1 = -Infinity,
    z1 = -Infinity;
  for (let i = start; i < end; i++) {
    const at = 3 * order[i],
      x = centres[at],
      y = centres[at + 1],
      z = centres[at + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  const x = x1 - x0,
    y = y1 - y0,
    z = z1 - z0;
  return x >= y && x >= z ? 0 : y >= z ? 1 : 2;
}

function partition(order, first, last, middle, axis) {
  while (first < last) {
    const pivot = centres[3 * order[middle] + axis];
    let i = first,
      j = last;
    while (i <= j) {
      while (centres[3 * order[i] + axis] < pivot) i++;
      while (centres[3 * order[j] + axis] > pivot) j--;
      if (i > j) break;
      const held = order[i];
      order[i++] = order[j];
      order[j--] = held;
    }
    if (j < middle) first = i;
    if (middle < i) last = j;
  }
}

function castAll(distances, boxes, order, leaves, mesh, rays) {
  const n = (mesh.length / 9) | 0,
    depth = 31 - Math.clz32(leaves);
  for (let r = 0; r < distances.length; r++) {
    const ox = rays[6 * r],
      oy = rays[6 * r + 1],
      oz = rays[6 * r + 2];
    const dx = rays[6 * r + 3],
      dy = rays[6 * r + 4],
      dz = rays[6 * r + 5];
    const ix = 1 / dx,
      iy = 1 / dy,
      iz = 1 / dz;
    // Where in a box the near and the far face of each axis are.
    const nx = ix < 0 ? 3 : 0,
      ny = iy < 0 ? 4 : 1,
      nz = iz < 0 ? 5 : 2,
      fx = 3 - nx,
      fy = 5 - ny,
      fz = 7 - nz;
    let best = Infinity,
      top = 1;
    stack[0] = 1;
    while (top > 0) {
      const node = stack[--top];
      if (node >= leaves) {
        for (let i = ((node - leaves) * n) >> depth, end = ((node - leaves + 1) * n) >> depth; i < end; i++) {
          const at = 9 * order[i],
            ax = mesh[at],
            ay = mesh[at + 1],
            az = mesh[at + 2];
          const bx = mesh[at + 3] - ax,
            by = mesh[at + 4] - ay,
            bz = mesh[at + 5] - az;
          const cx = mesh[at + 6] - ax,
            cy = mesh[at + 7] - ay,
            cz = mesh[at + 8] - az;
          const px = dy * cz - dz * cy,
            py = dz * cx - dx * cz,
            pz = dx * cy - dy * cx;
          const scale = 1 / (bx * px + by * py + bz * pz);
          const sx = ox - ax,
            sy = oy - ay,
            sz = oz - az;
          const u = (sx * px + sy * py + sz * pz) * scale;
          if (!(u >= 0 && u <= 1)) continue;
          const qx = sy * bz - sz * by,
            qy = sz * bx - sx * bz,
            qz = sx * by - sy * bx;
          const v = (dx * qx + dy * qy + dz * qz) * scale;
          if (v < 0 || u + v > 1) continue;
          const t = (cx * qx + cy * qy + cz * qz) * scale;
          if (t > 0 && t < best) best = t;
        }
        continue;
      }
      const at = 12 * node;
      let left = 0,
        right = 0,
        leave = Infinity,
        t;
      if ((t = (boxes[at + nx] - ox) * ix) > left) left = t;
      if ((t = (boxes[at + ny] - oy) * iy) > left) left = t;
      if ((t = (boxes[at + nz] - oz) * iz) > left) left = t;
      if ((t = (boxes[at + fx] - ox) * ix) < leave) leave = t;
      if ((t = (boxes[at + fy] - oy) * iy) < leave) leave = t;
      if ((t = (boxes[at + fz] - oz) * iz) < leave) leave = t;
      if (left > leave) left = Infinity;
      leave = Infinity;
      if ((t = (boxes[at + 6 + nx] - ox) * ix) > right) right = t;
      if ((t = (boxes[at + 6 + ny] - oy) * iy) > right) right = t;
      if ((t = (boxes[at + 6 + nz] - oz) * iz) > right) right = t;
      if ((t = (boxes[at + 6 + fx] - ox) * ix) < leave) leave = t;
      if ((t = (boxes[at + 6 + fy] - oy) * iy) < leave) leave = t;
      if ((t = (boxes[at + 6 + fz] - oz) * iz) < leave) leave = t;
      if (right > leave) right = Infinity;
      if (left <= right) {
        if (right < best) stack[top++] = 2 * node + 1;
        if (left < best) stack[top++] = 2 * node;
      } else {
        if (left < best) stack[top++] = 2 * node;
        if (right < best) stack[top++] = 2 * node + 1;
      }
    }
    distances[r] = best < Infinity ? best : -1;
  }
}
