/** Whole programs of the kinds that users write, held to values from mathematics in every style. */
import { describe, expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";
import { doubles, near } from "../support/numbers.ts";
import signals from "./signals.nk?raw";
import worlds from "./worlds.nk?raw";

function changed(kernel, first, ...rest) {
  kernel(first, ...rest);
  return [...(first.data ?? first)];
}

describe("signals", () => {
  inEveryStyle(signals, {
    "both Fourier transforms put a pure tone in one bin"({ fft, recursiveFft }) {
      const phases = Array.from({ length: 16 }, (_, i) => (2 * Math.PI * 3 * i) / 16);
      const tone = doubles(...phases.flatMap((phase) => [Math.cos(phase), Math.sin(phase)]));
      const bins = near(Array.from({ length: 32 }, (_, i) => (i === 6 ? 16 : 0)));
      expect([...recursiveFft(tone)]).toEqual(bins);
      expect(changed(fft, tone)).toEqual(bins);
    },
    "convolving a click with a run-time response gives the response"({ reverb }) {
      const click = Float32Array.of(0, 0, 1, 0, 0);
      expect([...reverb(click, Float32Array.of(1, 2, 3))]).toEqual([0, 1, 2, 3, 0]);
      expect(() => reverb(click, Float32Array.of(1, 2))).toThrow(/test\.nk:\d+.*odd/);
    },
    "a delay line halves each echo"({ echo }) {
      const click = Float32Array.from({ length: 301 }, (_, i) => Number(i === 0));
      const echoes = changed(echo, click).flatMap((level, i) => (level ? [[i, level]] : []));
      expect(Object.fromEntries(echoes)).toEqual({ 100: 1, 200: 0.5, 300: 0.25 });
    },
    "a table built at compile time gives the CRC-32 check value"({ crc32 }) {
      expect(crc32(new TextEncoder().encode("123456789"))).toBe(0xcbf43926);
    },
  });
});

describe("worlds", () => {
  inEveryStyle(worlds, {
    "boids see each other as they were before the step"({ flock }) {
      const boids = doubles(0, 0, 0, 0, 4, 0, 0, 0, 50, 0, 0, 1);
      expect(changed(flock, boids, 5)).toEqual([1, 0, 1, 0, 3, 0, -1, 0, 50, 1, 0, 1]);
    },
    "a blinker turns, across the edge"({ life }) {
      const cells = (...alive) => Array.from({ length: 25 }, (_, i) => Number(alive.includes(i)));
      expect(changed(life, { data: Uint8Array.from(cells(1, 2, 3)), width: 5, height: 5 })).toEqual(cells(22, 2, 7));
    },
    "a run-time grid of weights is flipped"({ smear }) {
      const image = { data: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8), width: 2, height: 1 };
      const weights = { data: Float32Array.of(1, 0, 0), width: 3, height: 1 };
      expect([...smear(image, weights).data]).toEqual([5, 6, 7, 8, 5, 6, 7, 8]);
    },
    "a ray marches through shapes made of functions"({ cast }) {
      expect(cast([0, 0, 0], [0, 0, 1])).toEqual({ t: 4, normal: near([0, 0, -1]) });
      expect(cast([0, 0, 0], [0, 1, 0])).toBe(null);
    },
    "a generic sort recurses on slices"({ drawOrder }) {
      expect([...drawOrder(doubles(5, 1, 4, 0, 3, 2))]).toEqual([3, 1, 5, 4, 2, 0]);
    },
    "overlapping slices are read before they are written"({ prefixSums }) {
      expect(changed(prefixSums, new Int32Array(11).fill(1))).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    },
    "whole buffers are variables like any other"({ conjugateGradient, unit }) {
      const matrix = { data: doubles(4, 1, 1, 3), width: 2, height: 2 };
      expect([...conjugateGradient(matrix, doubles(1, 2))]).toEqual(near([1 / 11, 7 / 11]));
      expect([...unit(doubles(3, 4))]).toEqual(near([0.6, 0.8]));
    },
    "floats that nothing fixes are f64"({ underSine, decay, swing, slope }) {
      expect([underSine(0, Math.PI), decay(0.01), slope(1)]).toEqual(near([2, Math.exp(-0.01), 2.5]));
      expect(swing(0.01)).toEqual(near([Math.cos(0.01), -Math.sin(0.01)]));
    },
    "TypeScript may leave out a default that depends on other parameters"({ window, clear }) {
      expect(window(2)).toEqual([2.5, 2.5]);
      expect(window(2, 0)).toEqual([1, 1]);
      expect(window(2, undefined, [1, 2], 3)).toEqual([3, 6]);
      expect([changed(clear, doubles(1, 2)), changed(clear, doubles(1, 2), 1)]).toEqual([
        [0, 0],
        [0, 2],
      ]);
    },
  });
});
