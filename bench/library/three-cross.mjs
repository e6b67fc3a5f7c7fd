import { Vector3 } from "three";
import { noise, thousandCalls } from "../support.mjs";

const make = (seed) => [0, 1000, 2000].map((offset) => new Vector3(...noise(Array, 3, seed + offset)));
export const inputs = () => make(1);
export const repeat = thousandCalls(make);
export const hand = (out, a, b) => out.crossVectors(a, b);
export const tolerance = 1e-12;
