import { noise } from "../support.mjs";

/** C++ rounds in `float`, so a few bytes differ by one. */
export const nativeTolerance = 0.02;
export const inputs = (place) =>
  [1, 2].map((seed) => ({ data: place(noise(Uint8ClampedArray, 4 * 160 * 160, seed, 255)), width: 160, height: 160 }));

const rows = new Float32Array(4 * 160 * 160);

export function hand({ data: d }, { data: s, width, height }) {
  const pitch = (4 * width) | 0,
    t = rows;
  for (let y = 0; y < height; y++) {
    const start = (y * pitch) | 0,
      last = (start + pitch - 4) | 0;
    for (let channel = 0; channel < 4; channel++) {
      let a = s[(start + channel) | 0],
        b = a,
        c = a,
        e = s[(start + 4 + channel) | 0];
      for (let at = start; at <= last; at = (at + 4) | 0) {
        const ahead = (at + 8) | 0,
          f = s[((ahead < last ? ahead : last) + channel) | 0];
        t[(at + channel) | 0] = a * 0.0625 + b * 0.25 + c * 0.375 + e * 0.25 + f * 0.0625;
        a = b;
        b = c;
        c = e;
        e = f;
      }
    }
  }
  for (let y = 0; y < height; y++) {
    const row = (dy) => (Math.min(height - 1, Math.max(0, y + dy)) * pitch) | 0;
    const a = row(-2),
      b = row(-1),
      c = row(0),
      e = row(1),
      f = row(2);
    for (let x = 0; x < pitch; x++) {
      d[(c + x) | 0] =
        t[(a + x) | 0] * 0.0625 +
        t[(b + x) | 0] * 0.25 +
        t[(c + x) | 0] * 0.375 +
        t[(e + x) | 0] * 0.25 +
        t[(f + x) | 0] * 0.0625;
    }
  }
}
