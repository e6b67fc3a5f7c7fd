/** std/fft against the direct transform. */
import { describe, expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";
import { expectClose, randomSource } from "../support/numbers.ts";

/** Up to 2,048, every way of ending the rounds comes up both with and without a turn of their loop. */
const LENGTHS = Array.from({ length: 12 }, (_, power) => 2 ** power);

function direct(re, im) {
  const n = re.length;
  const [cosines, sines] = [Math.cos, Math.sin].map((f) => Float64Array.from(re, (_, k) => f((-2 * Math.PI * k) / n)));
  const bins = [new Float64Array(n), new Float64Array(n)];
  for (let k = 0; k < n; k++) {
    for (let t = 0; t < n; t++) {
      const at = (k * t) & (n - 1);
      bins[0][k] += re[t] * cosines[at] - im[t] * sines[at];
      bins[1][k] += re[t] * sines[at] + im[t] * cosines[at];
    }
  }
  return bins;
}

describe.each([
  ["f64", Float64Array, 1e-14],
  ["f32", Float32Array, 1e-6],
])("std/fft in %s", (float, Floats, precision) => {
  const source = `
    import { FftPlan, fft, fftPlan, inverseFft, realFft } from "std/fft";
    type T = ${float};
    export fn planFor(like: T[]): FftPlan<T> = fftPlan(like);
    @simd export kernel forward(mut re: T[], mut im: T[], plan: FftPlan<T>) { fft(re, im, plan); }
    export kernel backward(mut re: T[], mut im: T[], plan: FftPlan<T>) { inverseFft(re, im, plan); }
    ${float === "f32" ? "@simd" : ""}
    export kernel real(mut re: T[], mut im: T[], signal: T[], plan: FftPlan<T>) { realFft(re, im, signal, plan); }`;
  const random = randomSource(1);
  const signalOf = (n) => Floats.from(random.vector(n));
  // The direct transform is quadratic, so all styles share its results.
  const samples = LENGTHS.map((n) => {
    const signal = [signalOf(n), signalOf(n)];
    return { n, signal, complexBins: direct(...signal), realBins: direct(signal[0], new Floats(n)) };
  });

  inEveryStyle(source, {
    "transforms and comes back at every length"({ planFor, forward, backward }) {
      for (const { n, signal, complexBins } of samples) {
        const [parts, plan] = [signal.map((part) => part.slice()), planFor(signal[0])];
        forward(...parts, plan);
        complexBins.forEach((bins, i) => expectClose(parts[i], bins, 2 * precision * Math.sqrt(n), `${n}`));
        backward(...parts, plan);
        signal.forEach((part, i) => expectClose(parts[i], part, precision, `${n}`));
      }
    },
    "gives half the bins of a real signal"({ planFor, real }) {
      for (const { n, signal, realBins } of samples) {
        const count = (n >> 1) + 1;
        const parts = [signalOf(count), signalOf(count)];
        real(...parts, signal[0], planFor(signal[0]));
        realBins.forEach((bins, i) =>
          expectClose(parts[i], bins.subarray(0, count), 2 * precision * Math.sqrt(n), `${n}`),
        );
      }
    },
    "throws for wrong lengths"({ planFor, forward, backward, real }) {
      for (const n of [0, 3, 12]) expect(() => planFor(signalOf(n))).toThrow(/power of two/);
      const plan = planFor(signalOf(8));
      expect(() => forward(signalOf(4), signalOf(4), plan)).toThrow(RangeError);
      expect(() => backward(signalOf(8), signalOf(16), plan)).toThrow(RangeError);
      expect(() => real(signalOf(8), signalOf(8), signalOf(8), plan)).toThrow(RangeError);
      expect(() => real(signalOf(9), signalOf(9), signalOf(16), plan)).toThrow(RangeError);
    },
  });
});
