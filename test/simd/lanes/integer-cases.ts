/** Kernels for `integers.test.ts`. Each is an export after its name, a part of its verdict, and arguments for a length. */
import { filled } from "../../support/numbers.ts";

export const LENGTHS = [0, 3, 8, 17, 63, 64, 95, 700];

/** Random, with the lowest and the highest number of the type often among them. */
const extremes =
  (Class, lowest, highest) =>
  (n, seed = 1) => {
    const margin = (highest - lowest) / 5;
    const numbers = filled(Float64Array, n, seed + n, lowest - margin, highest + margin);
    return Class.from(numbers, (x) => Math.max(lowest, Math.min(highest, x)));
  };
const u8 = extremes(Uint8Array, 0, 255);
const i8 = extremes(Int8Array, -128, 127);
const u16 = extremes(Uint16Array, 0, 65535);
const i16 = extremes(Int16Array, -32768, 32767);
const i32 = extremes(Int32Array, -(2 ** 31), 2 ** 31 - 1);
const f32 = (n, seed = 1) => filled(Float32Array, n, seed);
const rising = (n) => Float32Array.from({ length: n }, (_, i) => i >> 1);
const withNaN = (n) => f32(n).map((x, i) => (i % 41 === 40 ? NaN : x));
const zeros = (n) => f32(n).map((x) => (x > 3.5 ? 0 : x > 0 ? -0 : x));
const grid = (make, n, seed) => ({ data: make(3 * n, seed), width: n, height: 3 });
const of =
  (...makers) =>
  (n) =>
    makers.map((make, place) => (typeof make === "function" ? make(n, place + 1) : make));
const times = (stride, make) => (n, seed) => make(stride * n, seed);

export const CASES = {
  brighten: [
    "(mut out: u8[], a: u8[], b: u8[]) { out = a + b; }",
    "16 lanes of 8 bits, with saturating",
    of(u8, u8, u8),
  ],
  darken: ["(mut out: u8[], a: u8[]) { out = a - 20; }", "16 lanes of 8 bits, with saturating", of(u8, u8)],
  signedBytes: ["(mut out: i8[], a: i8[], b: i8[]) { out = a - b; }", "of 8 bits, with saturating", of(i8, i8, i8)],
  mix: [
    "(mut out: i16[], a: i16[], b: i16[]) { out = a + b; }",
    "8 lanes of 16 bits, with saturating",
    of(i16, i16, i16),
  ],
  mixedSigns: ["(mut out: u8[], a: u8[], b: i8[]) { out = a + b; }", "8 lanes of 16 bits", of(u8, u8, i8)],
  otherClamp: ["(mut out: u8[], a: u8[], b: u8[]) { out = clamp(a + b, 16, 235); }", "lanes of", of(u8, u8, u8)],
  wrapping: ["(mut out: u8[], a: u8[], b: u8[]) { out = (a - b + 77) & 255; }", "of 8 bits", of(u8, u8, u8)],
  lowBits: ["(mut out: u8[], a: u8[], b: i16[]) { out = ((a + a) * b ^ a) & 127; }", "lanes of", of(u8, u8, i16)],
  roundedUp: ["(mut out: u16[], a: u16[], b: u16[]) { out = (a + b + 1) >> 1; }", "averages", of(u16, u16, u16)],
  roundedDown: ["(mut out: u8[], a: u8[], b: u8[]) { out = div(a + b, 2); }", "averages", of(u8, u8, u8)],
  tiesToEven: ["(mut out: u8[], a: u8[], b: u8[]) { out = (a + b) / 2; }", "lanes of", of(u8, u8, u8)],
  signedHalves: ["(mut out: i16[], a: i16[], b: i16[]) { out = a * 0.75 - b * 0.5; }", "runs in", of(i16, i16, i16)],
  sixths: ["(mut out: u8[], a: u8[], b: u8[]) { out = (a * 5 + b) / 6; }", "lanes of", of(u8, u8, u8)],
  blend: [
    "(mut out: u8[], a: u8[], b: u8[], t: u8[]) { out = (a * t + b * (255 - t)) / 255; }",
    "8 lanes of 16 bits",
    of(u8, u8, u8, u8),
  ],
  fade: [
    "(mut out: u8[], a: u8[], b: u8[], t: i32) { out = (a * t + b * (256 - t)) >> 8; }",
    "8 lanes of 16 bits when `t` is from 0 to 256",
    ...[0, 100, 256, 257, -1, 40000].map((t) => of(u8, u8, u8, t)),
  ],
  threshold: [
    "(mut out: u8[], a: u8[], level: i32) { out = a.map(x => x > level ? 255 : 0); }",
    "16 lanes of 8 bits when `level` is from 0 to 255",
    ...[0, 128, 255, 256, -1, -(2 ** 31)].map((level) => of(u8, u8, level)),
  ],
  gain: [
    "(mut out: i16[], a: i16[], b: i16[]) { out = (a * (b >> 1) + 16384) >> 15; }",
    "8 lanes of 16 bits",
    of(i16, i16, i16),
  ],
  branches: [
    `(mut out: u8[], a: u8[], b: i8[]) {
      for (const i of 0..a.length) {
        let v = a[i];
        if (v > 100) { v = abs(b[i]) >> 1; if (v < 9) continue; }
        out[i] = v;
      }
    }`,
    "masks",
    of(u8, u8, i8),
  ],
  box: [
    `(mut dst: u8[,], src: u8[,]) {
      const image = clamped(src);
      dst = generate(src.width, src.height, (x, y) => sum(generate(9, k => image[x + k % 3 - 1, y + div(k, 3) - 1])) / 9);
    }`,
    "8 lanes of 16 bits",
    (n) => [grid(u8, n, 1), grid(u8, n, 2)],
  ],
  pixels: [
    "(mut out: rgba8[], a: rgba8[], b: rgba8[]) { out = generate(a.length, i => max(a[i].zyxw, b[i]) - 3); }",
    "lanes of 8 bits",
    of(times(4, u8), times(4, u8), times(4, u8)),
  ],
  tinted: [
    `(mut out: rgba8[], a: rgba8[], k: i32) {
      out = a.map(p => [(p.x * 3 + p.w) >> 2, (p.y * 5 + p.w) >> 2, (p.z * (k & 7) + p.w) >> 2, p.w]);
    }`,
    "lanes of",
    of(times(4, u8), times(4, u8), 6),
  ],
  threeChannels: [
    "(mut out: u8[3][], a: u8[3][], b: u8[3][]) { out = generate(a.length, i => a[i] * 0.3 + b[i]); }",
    "runs in",
    of(times(3, u8), times(3, u8), times(3, u8)),
  ],
  stereo: [
    "(mut out: i16[2][], a: i16[], b: i16[]) { out = generate(a.length, i => [a[i] + b[i], a[i] - b[i]]); }",
    "saturating",
    of(times(2, i16), i16, i16),
  ],
  filter: [
    `(mut out: i16[], a: i16[]) {
      for (const i of 0..a.length - 4) out[i] = (a[i] * -32768 + a[i + 1] * 9000 - a[i + 2] * 77 + a[i + 3] * 31000 + a[i + 4] * 5) >> 14;
    }`,
    "dot products",
    of(i16, i16),
  ],
  differences: ["(a: u8[], b: u8[]): i32 = sum(abs(a - b));", "16 lanes of 8 bits", of(u8, u8)],
  blocks: [
    `(a: u8[,], b: u8[,]): i32 {
      let total = 7;
      for (const y of 0..a.height) { total -= y; for (const x of 0..a.width) total += abs(a[x, y] - b[x, y]); }
      return total;
    }`,
    "16 lanes of 8 bits",
    (n) => [grid(u8, n, 1), grid(u8, n, 2)],
  ],
  signedDifferences: ["(a: i16[], b: i16[]): i32 = sum(abs(a - b));", "8 lanes of 16 bits", of(i16, i16)],
  squares: ["(a: u8[], b: u8[]): i32 = sum((a - b) * (a - b));", "dot products", of(u8, u8)],
  products: ["(a: i16[], b: i16[]): i32 = sum(a * b);", "dot products", of(i16, i16)],
  bytesInDoubles: ["(a: i8[], b: u8[]): f64 = dot(a, b);", "dot products", of(i8, u8)],
  inDoubles: ["(a: u16[]): f64 = f64(a).sum();", "merged before they are widened", of(u16)],
  brightest: ["(a: i8[]): i32 = (0..a.length).map(i => a[i]).reduce((x, y) => max(x, y), -1000);", "of 8 bits", of(i8)],
  counts: [
    "(a: u8[]): i32 { let n = 0; for (const x of a) if (x > 200) n++; else if (x < 9) n -= x; return n; }",
    "lanes of",
    of(u8),
  ],

  largest: [
    "(xs: f32[]): i32 { let best = 0; for (const i of 1..xs.length) if (xs[i] > xs[best]) best = i; return best; }",
    "a scalar turn at each new extreme",
    ...[f32, rising, withNaN].map((make) => of(make)),
  ],
  builtIn: [
    "(xs: f32[]): i32 = argmin(xs) * 1000 + argmax(xs);",
    "a scalar turn at each new extreme",
    ...[f32, rising, withNaN, zeros].map((make) => of(make)),
  ],
  lastOfBothEnds: [
    `(xs: f32[]): vec4 {
      let low: f32 = 9; let high: f32 = -9; let first = -1; let last = -1;
      for (const i of 0..xs.length) {
        if (xs[i] < low) { low = xs[i]; first = i; }
        if (xs[i] >= high) last = i;
        high = max(high, xs[i]);
        if (i == 600) break;
      }
      return vec4(low, high, first, last);
    }`,
    "a scalar turn at each new extreme",
    ...[f32, rising, withNaN, zeros].map((make) => of(make)),
  ],
  darkest: [
    `(xs: u8[], mut log: i32[]): i32 {
      let low = 256; let total = 0;
      for (const i of 0..xs.length) { if (xs[i] < low) { low = xs[i]; log[i] = low; } total += xs[i]; }
      return total + low;
    }`,
    "a scalar turn at each new extreme",
    of(u8, i32),
  ],
  storesFirst: [
    `(mut out: f32[], xs: f32[]): i32 {
      let best = 0;
      for (const i of 0..xs.length) { out[i] = xs[i] * 2; if (xs[i] > xs[best]) best = i; }
      return best;
    }`,
    "writes something before it knows",
    of(f32, f32),
  ],

  positives: [
    "(mut out: i32[], xs: f32[], from: i32): i32 { let n = from; for (const i of 0..xs.length) if (xs[i] > 0) { out[n] = i; n++; } return n; }",
    "the kept elements stored side by side",
    ...[0, 30, -1].map((from) => of(i32, f32, from)),
    (n) => [i32(n >> 2), f32(n), 0],
  ],
  records: [
    `(mut out: vec3[], mut flags: bool[], xs: f32[]): i32 {
      let n = out.length;
      for (const i of 0..xs.length) if (xs[i] < 2) { n--; out[n] = vec3(xs[i], i, 1); flags[n] = xs[i] < 0; }
      return n;
    }`,
    "the kept elements stored side by side",
    (n) => [new Float64Array(3 * n).fill(7), new Uint8Array(n).fill(7), f32(n)],
  ],
  partition: [
    `(mut low: u8[], mut high: f32[], xs: u8[]): i32 {
      let m = 0; let n = 0;
      for (const x of xs) if (x < 99) { low[m] = x; m++; } else { high[n] = x; n++; }
      return m * 1000 + n;
    }`,
    "the kept elements stored side by side",
    of(u8, f32, u8),
  ],
  pushes: [
    "(xs: f32[], level: f32): list<vec2f> { let out: list<vec2f> = []; for (const i of 0..xs.length) if (xs[i] > level) out.push(vec2f(xs[i], i)); return out; }",
    "the kept elements stored side by side",
    ...[-9, 0, 3.9].map((level) => of(f32, level)),
  ],
  filters: ["(xs: f32[]): f32[] = xs.filter(x => x > -1);", "the kept elements stored side by side", of(f32)],
  firstFew: [
    "(mut out: i32[], xs: f32[], most: i32): i32 { let n = 0; for (const i of 0..xs.length) if (xs[i] > 0) { out[n] = i; n++; if (n == most) break; } return n; }",
    "the kept elements stored side by side",
    ...[0, 1, 40].map((most) => of(i32, f32, most)),
  ],
  inPlace: [
    "(mut xs: f32[], from: i32): i32 { let n = from; for (const i of 0..xs.length) if (xs[i] > -3) { xs[n] = xs[i] - 1; n++; } return n; }",
    "the kept elements stored side by side",
    ...[0, 2].map((from) => of(f32, from)),
  ],

  inclusive: [
    "(mut out: i32[], xs: i32[]): i32 { let total = 5; for (const i of 0..xs.length) { total += xs[i]; out[i] = total; } return total; }",
    "a running total across lanes",
    of(i32, i32),
  ],
  exclusive: [
    "(mut out: i32[], xs: u8[]) { let total = 0; for (const i of 0..xs.length) { out[i] = total; if (xs[i] > 9) total -= xs[i]; } }",
    "a running total across lanes",
    of(i32, u8),
  ],
  twice: [
    "(mut out: i32[], xs: i16[]) { let a = 1; let b = 0; for (const i of 0..xs.length) { a += xs[i]; b += a; out[i] = b * a ^ b * 7; } }",
    "a running total across lanes",
    of(i32, i16),
  ],
  feedsBack: [
    "(mut out: i32[]) { let a = 1; let b = 0; for (const i of 0..out.length) { a += b; b += a; out[i] = b; } }",
    "as the one before left it",
    of(i32),
  ],
};
