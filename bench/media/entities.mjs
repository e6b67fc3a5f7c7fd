import { noise } from "../support.mjs";

const FIELDS = ["x", "y", "z", "vx", "vy", "vz", "ax", "ay", "az"];

/** One array for each field. They hold small whole numbers, so a step back undoes a step exactly. */
class Motions {
  constructor(place) {
    FIELDS.forEach((field, i) => (this[field] = place(noise(Float32Array, 1000, i + 1, 64).map(Math.floor))));
  }

  /** What the race compares. */
  get data() {
    return FIELDS.flatMap((field) => [...this[field]]);
  }
}

export const inputs = (place) => [
  new Motions(place),
  place(noise(Uint32Array, 50, 1, 20).map((offset, i) => 20 * i + offset)),
  1 / 64,
];

/** One timed call is a thousand steps, forwards and backwards in turn. */
export const repeat = (run, motions, awake, dt) => () => {
  for (let i = 0; i < 1000; i++) run(motions, awake, i & 1 ? -dt : dt);
};

export function hand({ x, y, z, vx, vy, vz, ax, ay, az }, awake, dt) {
  const half = 0.5 * dt;
  for (let i = 0, n = awake.length; i < n; i++) {
    const id = awake[i],
      u = vx[id],
      v = vy[id],
      w = vz[id],
      a = ax[id],
      b = ay[id],
      c = az[id];
    x[id] += (u + half * a) * dt;
    y[id] += (v + half * b) * dt;
    z[id] += (w + half * c) * dt;
    vx[id] = u + a * dt;
    vy[id] = v + b * dt;
    vz[id] = w + c * dt;
  }
}
