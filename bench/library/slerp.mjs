import { quat } from "gl-matrix";
import { noise, thousandCalls } from "../support.mjs";

const rotation = (seed) =>
  quat.normalize(
    [],
    noise(Array, 4, seed).map((value) => value - 0.5),
  );
const make = (seed) => [noise(Array, 4), rotation(seed), rotation(seed + 1000), 0.3];
export const inputs = () => make(1);
export const repeat = thousandCalls(make);
export const hand = quat.slerp;
export const tolerance = 1e-6;
