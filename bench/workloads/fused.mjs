import { noise } from "../support.mjs";

export const tolerance = 1e-5;
export const inputs = (place, length = 16384) => [
  ...[1, 2, 3, 4, 5].map((seed) => place(noise(Float32Array, length, seed))),
  1.5,
  2.5,
];

export function hand(out, x, y, z, w, a, b) {
  for (let i = 0, n = out.length; i < n; i++) out[i] = a * x[i] + b * y[i] - z[i] * w[i];
}

export async function library(...args) {
  const [{ default: ndarray }, { default: cwise }] = [await import("ndarray"), await import("cwise")];
  const run = cwise({
    args: ["array", "array", "array", "array", "array", "scalar", "scalar"],
    body: "function(o,x,y,z,w,a,b){o=a*x+b*y-z*w}",
  });
  const wrapped = args.map((arg) => (typeof arg === "number" ? arg : ndarray(arg)));
  return () => run(...wrapped);
}
