import { mat4, quat, vec3 } from "gl-matrix";
import { noise, thousandCalls } from "../support.mjs";

const matrix = noise(Array, 16);
const make = (seed) => [
  noise(Array, 3),
  noise(Array, 3, seed),
  quat.normalize([], noise(Array, 4, seed + 1000)),
  noise(Array, 3, seed + 2000),
  noise(Array, 3, seed + 3000),
];
export const inputs = () => make(1);
export const repeat = thousandCalls(make);
export const hand = (out, position, rotation, scale, point) =>
  vec3.transformMat4(out, point, mat4.fromRotationTranslationScale(matrix, rotation, position, scale));
export const tolerance = 1e-12;
