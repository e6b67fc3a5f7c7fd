import { mat4 } from "gl-matrix";
import { noise, thousandCalls } from "../support.mjs";

const make = (seed) => [0, 1000].map((offset) => noise(Array, 16, seed + offset));
export const inputs = () => make(1);
export const repeat = thousandCalls(make);
export const hand = mat4.invert;
export const tolerance = 1e-7;
