import { Matrix4 } from "three";
import { noise, thousandCalls } from "../support.mjs";

const make = (seed) => [0, 1000, 2000].map((offset) => new Matrix4().fromArray(noise(Array, 16, seed + offset)));
export const inputs = () => make(1);
export const repeat = thousandCalls(make);
export const hand = (out, a, b) => out.multiplyMatrices(a, b);
export const tolerance = 1e-12;
