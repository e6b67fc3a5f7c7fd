import { Matrix4, Vector3 } from "three";
import { noise, thousandCalls } from "../support.mjs";

const make = (seed) => [
  new Vector3(),
  new Matrix4().fromArray(noise(Array, 16, seed)),
  new Vector3(...noise(Array, 3, seed + 1000)),
];
export const inputs = () => make(1);
export const repeat = thousandCalls(make);
export const hand = (out, m, point) => out.copy(point).applyMatrix4(m);
export const tolerance = 1e-12;
