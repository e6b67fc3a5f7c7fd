import { noise } from "../support.mjs";

export const tolerance = 1e-9;
export const inputs = (place) => {
  const spheres = noise(Float64Array, 4 * 32, 2).map((value, i) => (i % 4 === 3 ? value / 8 : value));
  return [new Float64Array(1024), noise(Float64Array, 3 * 1024), spheres].map(place);
};

export function hand(depths, rays, spheres) {
  for (let i = 0, o = 0, n = depths.length, end = spheres.length; i < n; i++, o += 3) {
    let x = rays[o],
      y = rays[o + 1],
      z = rays[o + 2];
    const scale = 1 / Math.sqrt(x * x + y * y + z * z);
    x *= scale;
    y *= scale;
    z *= scale;
    let nearest = 100;
    for (let j = 0; j < end; j += 4) {
      const cx = spheres[j],
        cy = spheres[j + 1],
        cz = spheres[j + 2],
        radius = spheres[j + 3];
      const along = cx * x + cy * y + cz * z,
        reach = along * along - (cx * cx + cy * cy + cz * cz) + radius * radius;
      if (reach > 0) {
        const t = along - Math.sqrt(reach);
        if (t > 0 && t < nearest) nearest = t;
      }
    }
    depths[i] = nearest;
  }
}

export async function library(depths, rays, packed) {
  const { vec3 } = await import("gl-matrix");
  const spheres = Array.from({ length: 32 }, (_, j) => ({
    centre: Array.from(packed.subarray(4 * j, 4 * j + 3)),
    radius: packed[4 * j + 3],
  }));
  const direction = [0.5, 0, 0];
  return () => {
    for (let i = 0; i < depths.length; i++) {
      vec3.normalize(direction, vec3.set(direction, rays[3 * i], rays[3 * i + 1], rays[3 * i + 2]));
      let nearest = 100;
      for (const { centre, radius } of spheres) {
        const along = vec3.dot(centre, direction),
          reach = along * along - vec3.squaredLength(centre) + radius * radius;
        const t = reach > 0 ? along - Math.sqrt(reach) : -1;
        if (t > 0 && t < nearest) nearest = t;
      }
      depths[i] = nearest;
    }
  };
}
