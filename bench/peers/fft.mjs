/**
 * Transforming the same arrays for ever would overflow, so a timed call copies the signal in and transforms it five
 * times. That gives its spectrum times n², and the signal is scaled to make the bins about 1.
 */
import fs from "node:fs";
import { noise } from "../support.mjs";

const REPEATS = 5;
export const tolerance = 1e-4;

export function inputs(place, n, compiled) {
  const [re, im] = [1, 2].map((seed) => place(noise(Float32Array, n, seed).map((x) => (x - 0.5) / n ** 2.5)));
  const plan = compiled?.planFor(re);
  return [re, im, plan && { ...plan, cosines: place(plan.cosines), sines: place(plan.sines) }];
}

export function repeat(run, re, im, plan) {
  const [signalRe, signalIm] = [re.slice(), im.slice()];
  return () => {
    re.set(signalRe);
    im.set(signalIm);
    for (let i = 0; i < REPEATS; i++) run(re, im, plan);
    return () => interleaved(re, im);
  };
}

/** The textbook recursion, which the others are checked against. It is not timed. */
export function hand(re, im) {
  const half = re.length >> 1;
  if (half === 0) return;
  const [even, odd] = [0, 1].map((parity) => [re, im].map((part) => part.filter((_, t) => t % 2 === parity)));
  hand(...even);
  hand(...odd);
  for (let k = 0; k < half; k++) {
    const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
    const [x, y] = [odd[0][k] * cos - odd[1][k] * sin, odd[0][k] * sin + odd[1][k] * cos];
    [re[k], im[k], re[half + k], im[half + k]] = [even[0][k] + x, even[1][k] + y, even[0][k] - x, even[1][k] - y];
  }
}

/** PFFFT's SIMD build, on arrays in its own memory, with the bins in order. */
export async function wasmPeer(re, im) {
  const url = import.meta.resolve("@echogarden/pffft-wasm/simd");
  const { default: load } = await import(url);
  const pffft = await load({ wasmBinary: fs.readFileSync(new URL("pffft.wasm", url)) });
  const [COMPLEX, FORWARD] = [1, 0];
  const signal = interleaved(re, im);
  const setup = pffft._pffft_new_setup(re.length, COMPLEX);
  const [data, work] = [0, 1].map(() => pffft._pffft_aligned_malloc(signal.byteLength));
  const numbers = new Float32Array(pffft.HEAPF32.buffer, data, signal.length);
  return () => {
    numbers.set(signal);
    for (let i = 0; i < REPEATS; i++) pffft._pffft_transform_ordered(setup, data, data, work, FORWARD);
    return () => numbers;
  };
}

export async function plainPeer(re, im) {
  const { default: FFT } = await import("fft.js");
  const plan = new FFT(re.length);
  const signal = interleaved(re, im);
  let [from, to] = [signal.slice(), signal.slice()];
  return () => {
    from.set(signal);
    for (let i = 0; i < REPEATS; i++) {
      plan.transform(to, from);
      [from, to] = [to, from];
    }
    return () => from;
  };
}

function interleaved(re, im) {
  return Float32Array.from({ length: 2 * re.length }, (_, i) => (i % 2 === 0 ? re : im)[i >> 1]);
}
