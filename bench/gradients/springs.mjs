import { noise } from "../support.mjs";

const [MASSES, STEPS, DT, STIFFNESS, REST] = [64, 1000, 0.001, 400, 0.1];
const SIZE = 2 * MASSES;

export const tolerance = 1e-9;

export function inputs() {
  const start = noise(Float64Array, SIZE, 1, 0.02).map((jitter, i) => jitter + (i % 2 ? 0 : 0.055 * i));
  return [start, new Float64Array(SIZE)];
}

export const repeat = (run, start, out) => () => {
  const result = run(start, out);
  return typeof result === "number" ? result : () => out;
};

const [pos, vel, velSlopes] = [0, 1, 2].map(() => new Float64Array(SIZE));
const history = new Float64Array(STEPS * SIZE);

function simulate(start, keepsHistory) {
  pos.set(start);
  vel.fill(0);
  for (let step = 0; step < STEPS; step++) {
    if (keepsHistory) history.set(pos, step * SIZE);
    for (let at = 2; at < SIZE; at += 2) {
      const x = pos[at] - pos[at - 2];
      const y = pos[at + 1] - pos[at - 1];
      const scale = STIFFNESS * DT * (1 - REST / Math.sqrt(x * x + y * y));
      vel[at - 2] += x * scale;
      vel[at - 1] += y * scale;
      vel[at] -= x * scale;
      vel[at + 1] -= y * scale;
    }
    for (let at = 0; at < SIZE; at++) pos[at] += vel[at] * DT;
  }
}

export function value(start) {
  simulate(start, false);
  let total = 0;
  for (let at = 1; at < SIZE; at += 2) total += pos[at] * pos[at];
  return total;
}

export function hand(start, out) {
  simulate(start, true);
  for (let at = 0; at < SIZE; at++) out[at] = at % 2 ? 2 * pos[at] : 0;
  velSlopes.fill(0);
  for (let base = (STEPS - 1) * SIZE; base >= 0; base -= SIZE) {
    for (let at = 0; at < SIZE; at++) velSlopes[at] += out[at] * DT;
    for (let at = 2; at < SIZE; at += 2) {
      const x = history[base + at] - history[base + at - 2];
      const y = history[base + at + 1] - history[base + at - 1];
      const inverse = 1 / Math.sqrt(x * x + y * y);
      const byX = velSlopes[at - 2] - velSlopes[at];
      const byY = velSlopes[at - 1] - velSlopes[at + 1];
      const scale = STIFFNESS * DT * (1 - REST * inverse);
      const along = (byX * x + byY * y) * STIFFNESS * DT * REST * inverse * inverse * inverse;
      const slopeX = byX * scale + x * along;
      const slopeY = byY * scale + y * along;
      out[at] += slopeX;
      out[at + 1] += slopeY;
      out[at - 2] -= slopeX;
      out[at - 1] -= slopeY;
    }
  }
  return out;
}
