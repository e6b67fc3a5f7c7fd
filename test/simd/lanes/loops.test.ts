/** Each kind of loop runs in lanes, and gives the bits of the TypeScript body at every length. */
import { beforeAll, describe, expect, it } from "vitest";
import { expectAgreement, loadBoth } from "../support.ts";
import { filled } from "../../support/numbers.ts";

const f32 = (n, seed = 1) => filled(Float32Array, n, seed);
const f64 = (n, seed = 1) => filled(Float64Array, n, seed);
const i32 = (n, seed = 1, low = -100, high = 100) => filled(Int32Array, n, seed, low, high);
const u8 = (n, seed = 1, high = 256) => filled(Uint8Array, n, seed, 0, high);
const i16 = (n, seed = 1) => filled(Int16Array, n, seed, -32768, 32768);
const grid = (make, width, height, stride = 1, seed = 1) => ({
  data: make(width * height * stride, seed),
  width,
  height,
});

const DECLARATIONS = `
struct Particle { pos: vec3f, vel: vec3f, mass: f32 }
struct Wide { a: vec4, b: vec4, c: vec4, d: vec3 }
@soa struct Mixed { weight: f64, count: i32, alive: bool }
const squares = generate(300, i => i * i * 0.5);
fn add(a: f32, b: f32): f32 = a + b;
fn times(a: f32, b: f32): f32 = a * b;
fn larger(a: f32, b: f32): f32 = max(a, b);
const directions = generate(8, k => vec2(k * k, 3 - k));
const operations = [add, times, larger];
@noinline fn split(x: f64): vec2 = vec2(floor(x), fract(x));
fn fibonacci(n: i32): i32 = n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
`;

/** Each is an export after its name, and its arguments for a length. */
const CASES = {
  mixedWidths: [
    "(mut out: f32[], a: f64[], b: i32[], c: u8[]) { out = a * b + c; }",
    (n) => [f32(n), f64(n), i32(n), u8(n)],
  ],
  packedVectors: [
    "(mut out: vec3f[], points: vec3f[], axis: vec3f) { out = points.map(p => cross(p, axis) * dot(p, p)); }",
    (n) => [f32(3 * n), f32(3 * n, 2), [1, 2, 3]],
  ],
  packedDoubles: [
    "(mut out: vec3[], points: vec3[]) { out = points.map(p => normalize(p.zxy)); }",
    (n) => [f64(3 * n), f64(3 * n, 2)],
  ],
  someFields: [
    "(mut ps: Particle[], dt: f32) { for (const i of 0..ps.length) ps[i].pos += ps[i].vel * (dt / sqrt(abs(ps[i].mass))); }",
    (n) => [f32(7 * n), 0.1],
  ],
  fieldsOfOneElement: [
    `(mut ws: Wide[], k: f64) {
      for (const i of 0..ws.length) { ws[i].a = ws[i].b * k + ws[i].c; ws[i].b = ws[i].a - ws[i].b; ws[i].d *= k; }
    }`,
    (n) => [f64(15 * n), 1.5],
  ],
  carriedVectors: [
    "(mut out: vec4f[], xs: vec4f[], k: f32): vec4f { let a = vec4f(0), b = vec4f(1); for (const i of 0..xs.length) { const y = xs[i] * k + a; a = xs[i] + b - y * 0.25; b = xs[i] * 0.5 - y * k; out[i] = y; } return a + b; }",
    (n) => [f32(4 * n), f32(4 * n, 2), 0.5],
  ],
  carriedWithNoStore: [
    "(xs: vec4f[], m: mat4f): vec4f { let p = vec4f(1); for (const x of xs) { p = m * p * 0.125 + x; if (p.y > 4.5) break; } return p; }",
    (n) => [f32(4 * n), Array.from(f32(16))],
  ],
  carriedAndMixed: [
    "(mut xs: vec3f[]): vec3f { let v = vec3f(1, 2, 3); for (const i of 0..xs.length) { v = (v.yzx * xs[i] - v * xs[i] + xs[i]) / (9 + v.x * v.x); xs[i] = v; } return v; }",
    (n) => [f32(3 * n)],
  ],
  carriedColumns: [
    "(ms: mat4f[]): mat4f { let all = mat4f(1); for (const m of ms) all = all * m * 0.25; return all; }",
    (n) => [f32(16 * n)],
  ],
  tableOfConstants: [
    "(mut out: f64[], ks: i32[]) { for (const i of 0..out.length) if (ks[i] >= 0) out[i] = sqrt(abs(dot(directions[ks[i] % 8], vec2(i, out[i])))); }",
    (n) => [f64(n), i32(n)],
  ],
  alongAFixedArray: [
    "(mut out: i32[], rows: i32[70][], k: i32) { for (const r of 0..rows.length) { let total = 0; for (const j of 0..70) if (j + k < 70) total += rows[r][j + k] * j; out[r] = total + rows[r].max(); } }",
    (n) => [i32(n), i32(70 * n), n % 7],
  ],
  fieldsOfARecurrence: [
    "(mut xs: vec4f[], k: f32) { for (const i of 1..xs.length) xs[i] = xs[i - 1] * k + xs[i] * vec4f(1, 2, 3, 4); }",
    (n) => [f32(4 * n), 0.5],
  ],
  fieldsAroundALoop: [
    `(mut out: vec4f[], xs: vec4f[], picks: i32[], taps: i32) {
      for (const i of 1..out.length) {
        let total = out[i - 1];
        for (const k of 0..taps) total = total * 0.5 + xs[picks[k]];
        out[i] = total;
      }
    }`,
    (n) => [f32(4 * n), f32(40), i32(5, 1, 0, 10), 5],
  ],
  columns: [
    "(mut ms: Mixed[]) { for (const i of 0..ms.length) if (ms[i].alive) { ms[i].weight *= ms[i].count; ms[i].alive = ms[i].weight > 0; } }",
    (n) => [{ weight: f64(n), count: i32(n), alive: u8(n, 1, 2) }],
  ],
  pixels: [
    "(mut image: rgba8[], gain: f32) { image = image.map(p => vec4f(vec3f(p.bgr) * gain - 20, p.a)); }",
    (n) => [u8(4 * n), 1.5],
  ],
  threeBytePixels: [
    "(mut out: u8[3][], grey: u8[], rgb: u8[3][]) { out = rgb.map((p, i) => [p[2] + grey[i], p[0] - 9, p[1] * 2]); }",
    (n) => [u8(3 * n), u8(n, 2), u8(3 * n, 3)],
  ],
  samples: [
    "(mut out: i16[2][], a: i16[2][], b: i8[]) { out = a.map((s, i) => [s[0] * 1.5 + b[i], s[1] - s[0] * 0.5]); }",
    (n) => [i16(2 * n), i16(2 * n, 2), filled(Int8Array, n, 3, -128, 128)],
  ],
  backwards: [
    "(mut out: f32[], xs: f32[]) { for (let i = xs.length - 1; i >= 0; i--) out[i] = xs[xs.length - 1 - i] * 2 + xs[i]; }",
    (n) => [f32(n), f32(n, 2)],
  ],
  everyOther: [
    "(mut xs: f32[]) { for (let i = 0; i < xs.length - 1; i += 2) { const a = xs[i]; xs[i] = a * 3 + xs[i + 1]; xs[i + 1] = a * a / 7; } }",
    (n) => [f32(n)],
  ],
  readAhead: ["(mut xs: f64[]) { for (const i of 0..xs.length - 1) xs[i] = xs[i + 1] * 2 + xs[i]; }", (n) => [f64(n)]],
  farBehind: ["(mut xs: f32[]) { for (const i of 5..xs.length) xs[i] += xs[i - 5] * 0.5; }", (n) => [f32(n)]],
  gather: [
    "(mut out: f32[], picks: i32[], ps: vec3f[]) { out = picks.map(k => length(ps[k])); }",
    (n) => [f32(n), i32(n, 1, 0, 9), f32(27)],
  ],
  gatherPixels: [
    "(mut out: f32[], picks: i32[], ps: rgba8[]) { out = picks.map(k => length(vec4f(ps[k]))); }",
    (n) => [f32(n), i32(n, 1, 0, 9), u8(36)],
  ],
  scatter: [
    "(mut out: f32[], picks: i32[], xs: f32[]) { for (const i of 0..xs.length) out[picks[i]] = sqrt(abs(xs[i])) / 3; }",
    (n) => [f32(7), i32(n, 1, 0, 7), f32(n)],
  ],
  table: ["(mut out: f64[], xs: u8[]) { out = xs.map(x => sqrt(squares[x]) / 3); }", (n) => [f64(n), u8(n)]],
  badIndex: [
    "(mut out: f32[], picks: i32[], a: f32[], b: f32[]) {\n out = picks.map(k => sqrt(a[k]) /\n b[k + 3]); }",
    (n) => [f32(n), i32(n, n, -2, 40), f32(38), f32(39)],
  ],
  guardedLoad: [
    "(mut out: f32[], short: f32[], picks: i32[]) { for (const i of 0..out.length) { let x = sqrt(out[i]); if (i < short.length && out[i] > 0) x /= short[i]; const k = picks[i]; if (k >= 0 && k < short.length) x += short[k]; out[i] = x; } }",
    (n) => [f32(n), f32(n >> 1), i32(n).map((k, i) => (i % 3 ? k % 9 : k * 2e7))],
  ],
  guardedStore: [
    "(mut short: f64[], xs: f64[]) { for (const i of 0..xs.length) if (xs[i] > 0 && i < short.length) short[i] = sqrt(xs[i]) / 3; }",
    (n) => [f64(n >> 1), f64(n, 2)],
  ],
  guardedDivision: [
    "(mut out: f32[], a: i32[], b: i32[]) { out = map(a, b, (x, y) => y != 0 ? sqrt(f32(div(x, y) + mod(x, y))) / 3 : 0); }",
    (n) => [f32(n), i32(n), i32(n, 2, -3, 3)],
  ],
  failedAssert: [
    "(mut out: f32[], xs: f32[]) { for (const i of 0..xs.length) { out[i] = sqrt(xs[i]); if (i > 20) assert(xs[i] < 3, 'too large'); } }",
    (n) => [f32(n), f32(n, 2)],
  ],
  functionTable: [
    "(mut out: f32[], ks: i32[], xs: f32[]) { out = xs.map((x, i) => sqrt(operations[ks[i]](x, 2)) / 3); }",
    (n) => [f32(n), i32(n, 1, 0, 3), f32(n)],
  ],
  collatz: [
    `(mut out: i32[], xs: i32[]) {
      out = xs.map(start => {
        let x = start;
        let steps = 0;
        while (true) {
          if (x <= 1) break;
          steps++;
          if (x % 2 == 0) { x = x >> 1; continue; }
          if (steps > 40) return -x;
          x = 3 * x + 1;
        }
        return steps;
      });
    }`,
    (n) => [i32(n), i32(n, 2, -5, 200)],
  ],
  unevenInnerLoops: [
    `(mut out: f32[], counts: i32[], xs: f32[]) {
      for (const i of 0..out.length) {
        let total: f32 = 1;
        for (let k = i % 3; k < counts[i]; k += 2) {
          if (xs[k] > 3.5) break;
          for (const j of k..k + counts[0]) total = sqrt(total * total + xs[j]) / 2;
        }
        out[i] = total;
      }
    }`,
    (n) => [f32(n), i32(n, 2, -2, 12), f32(30)],
  ],
  slidingWindow: [
    "(mut out: f32[], xs: f32[], r: i32) { for (const i of r..xs.length - r) { let total: f32 = 0; for (const j of i - r..i + r + 1) total += xs[j]; out[i] = total; } }",
    (n) => [f32(n), f32(n, 2), 3],
  ],
  rowsOfAFlatArray: [
    "(mut xs: f32[], rows: i32, n: i32) { for (const r of 0..rows) { let s: f32 = 0; for (const t of 0..n) { s = sqrt(abs(s + xs[r * n + t])) / 2; xs[r * n + t] = s; } } }",
    (n) => [f32(5 * n), n, 5],
  ],
  interleavedChannels: [
    "(mut xs: f32[], channels: i32, n: i32) { for (const c of 0..channels) { let s: f32 = 0; for (const t of 0..n) { s = s * 0.5 + xs[t * channels + c]; xs[t * channels + c] = s; } } }",
    (n) => [f32(5 * n), n, 5],
  ],
  allOtherBodies: [
    "(mut ws: Wide[]) { for (const i of 0..ws.length) { let pull = vec3(0); for (const j of 0..ws.length) { if (i == j) continue; const d = ws[j].d - ws[i].d; pull += d / length(d); } ws[i].a.xyz += pull; } }",
    (n) => [f64(15 * n)],
  ],
  product: [
    "(mut c: f64[,], a: f64[,], b: f64[,]) { c = generate(b.width, a.height, (x, y) => (0..a.width).map(k => a[k, y] * b[x, k]).sum()); }",
    (n) => [grid(f64, n, 2), grid(f64, 3, 2), grid(f64, n, 3)],
  ],
  stencil: [
    "(mut dst: rgba8[,], src: rgba8[,]) { const s = mirrored(src); dst = generate(src.width, src.height, (x, y) => (vec4f(s[x - 1, y]) + vec4f(s[x + 2, y - 1])) * 0.6); }",
    (n) => [grid(u8, n, 3, 4), grid(u8, n, 3, 4, 2)],
  ],
  scratchBetweenPasses: [
    "(mut dst: f32[,], src: f32[,]) { const rows = clamped(sqrt(abs(src)) / 3); dst = generate(src.width, src.height, (x, y) => rows[x, y - 1] + rows[x + 1, y] + rows[x, y + 1]); }",
    (n) => [grid(f32, n, 3), grid(f32, n, 3, 1, 2)],
  ],
  scratchInALoop: [
    "(mut xs: f32[], rounds: i32) { for (const r of 0..min(rounds, xs.length)) { let part = xs[r..xs.length] * 2; part[0] = 1; xs[r..xs.length] = part + 1; } }",
    (n) => [f32(n), 3],
  ],
  newBuffer: ["(xs: vec2f[], k: f32): vec2f[] { return xs.map(x => x.yx * k); }", (n) => [f32(2 * n), 3]],
  integerReductions: [
    "(xs: i32[]): i32[4] { let r = [0, 1, -1000, 0]; for (const x of xs) { if (x > 0) r[0] += x * x; r[1] *= x | 1; r[2] = max(r[2], x); r[3] ^= x; } return r; }",
    (n) => [i32(n)],
  ],
  floatExtremes: ["(xs: f32[], ys: f64[]): vec2 { return vec2(xs.min(), ys.max()); }", (n) => [f32(n), f64(n)]],
  orderedSum: [
    "(xs: f32[]): f32 { return xs.filter(x => x > -3).map(x => sqrt(x * x + 1) / (x + 9)).sum(); }",
    (n) => [f32(n)],
  ],
  search: [
    "(xs: f32[], limit: f32): i32 { let seen = 0; for (const i of 0..xs.length) { if (xs[i] > limit) return i * 1000 + seen; seen += i; } return -seen; }",
    (n) => [f32(n, n), 3.7],
  ],
  anyOf: ["(xs: f32[]): bool { return any(xs > 3.8); }", (n) => [f32(n, n)]],
  scalarCodeAround: [
    "(mut out: f64[], x: f64, k: i32) { const parts = split(x); out = out * parts.x + parts.y * fibonacci(k); }",
    (n) => [f64(n), 2.25, 9],
  ],
  optionalBuffer: [
    "(mut out: f32[], scale: f32[]?, flip: bool) { for (const i of 0..out.length) { if (scale != null) out[i] *= scale[i]; out[i] = flip ? -out[i] : out[i] + 1; } }",
    (n) => [f32(n), n % 2 ? f32(n, 2) : null, n % 3 === 0],
  ],
};

const SOURCE = [DECLARATIONS, ...Object.entries(CASES).map(([name, [text]]) => `@simd export kernel ${name}${text}`)];
const LENGTHS = [0, 1, 2, 3, 4, 5, 7, 8, 9, 12, 15, 16, 17, 19, 23, 31, 32, 37, 70];

describe("loops in lanes", () => {
  let [modules, heap] = [];
  beforeAll(async () => {
    modules = await loadBoth(SOURCE.join("\n"));
    heap = modules.simd.createHeap(1 << 20);
  }, 60_000);

  for (const [name, [, argumentsFor]] of Object.entries(CASES)) {
    it(name, () => {
      expect(modules.diagnostics.map(({ message }) => message).filter((text) => text.includes(`\`${name}\``))).toEqual(
        [],
      );
      for (const length of LENGTHS) expectAgreement(modules, heap, name, argumentsFor(length));
    });
  }

  it("packs the fields of one element where iterations cannot run side by side, or lie far apart", () => {
    const packed = modules.report.filter(({ message }) => message.includes("neighbouring fields"));
    expect(packed.map((entry) => entry.function)).toEqual(
      expect.arrayContaining(["fieldsOfOneElement", "fieldsOfARecurrence", "fieldsAroundALoop"]),
    );
  });

  it("carries vectors round a loop in registers", () => {
    const carrying = modules.report.filter(({ message }) => message.includes("vectors carry"));
    expect(carrying.map((entry) => entry.function)).toEqual(
      expect.arrayContaining(["carriedVectors", "carriedWithNoStore", "carriedAndMixed", "carriedColumns"]),
    );
  });
});
