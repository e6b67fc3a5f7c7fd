import { expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";

const DECLARATIONS = `
  struct Complex { re: f64, im: f64 }
  fn operator+(a: Complex, b: Complex): Complex = Complex { re: a.re + b.re, im: a.im + b.im };
  fn operator*(k: f64, a: Complex): Complex = Complex { re: k * a.re, im: k * a.im };
  fn operator-(a: Complex): Complex = -1 * a;
  @elementwise struct Mixed { at: vec2f, count: i32 }
  @elementwise struct Span { low: f64, high: vec2 }
  kernel next(mut n: i32): i32 { n++; return n; }
  kernel add(mut total: f64, x: f64) { total += x; }
  kernel fill<T>(mut target: T, value: T) { target = value; }
  fn window(low: f64, high: f64 = low + 1, const steps: i32 = 2): f64 = (high - low) / steps;
  fn offset(x: f64, by: f64 = 100): f64 = x + by;
  fn apply(f: (f64, i32) => f64, x: f64): f64 = f(x, 3);
  fn maybe(x: f64, f: ((f64) => f64)? = null): f64 = f != null ? f(x) : x;
  fn compose<A, B, C>(f: (A) => B, g: (B) => C): (A) => C = a => g(f(a));
  fn power(const n: i32, x: f64): f64 { if (n == 0) return 1; return x * power(n - 1, x); }
  fn step(z: Complex): f64 = z.re;
  kernel scale(mut xs: f64[], by: f64) { xs *= by; }
  export const triple = scale(_, table[2] / 10);
  const steps = [[-1, 0], [1, 2], [2000000000, 3]];
  const table = [10, 20, 30];
  const ops: ((f64, f64) => f64)[3] = [min, (a, b) => a - b, pow];
  const shift = offset(_, table[1] + sqrt(4));`;

/** Each body runs with `i = 2`, `x = 2.5` and `xs = [1, 2, 3, 4]`. */
const CASES = [
  ["return 0xffffffff + i;", 1],
  ["let h = u32(i); for (const k of [0xf0000000, 3]) h += k; for (const k of [1, 2]) h ^= k; return h;", 0xf0000006],
  ["return u32(i) - 3;", 2 ** 32 - 1],
  ["const big = 100000; return big * big * x;", 2.5e10],
  ["let big = 100000; return big * big;", 1e10 | 0],
  ["return [i32(2.9), i32(-x), i32(1e10), i32(NaN), i32(true), i32(u32(-1))];", [2, -2, 2 ** 31 - 1, 0, 1, -1]],
  ["return [1 << 31, -1 >>> 28, ~5, 6 ^ 3];", [-(2 ** 31), 15, -6, 5]],
  ["return [u32(-16) >> i, u32(-16 >> i)];", [2 ** 30 - 4, 2 ** 32 - 4]],
  ["return i + (x > 0 ? 1 : 2) * 3;", 5],
  ["return [-x ** 2, x ** 0, x ** -1, 2 ** i, i ** 3];", [-6.25, 1, 0.4, 4, 8]],
  ["let p = rgba8(300, -1, 2.5, 3.5); p.a += 255; return p;", [255, 0, 2, 255]],
  ["let p = rgba8(200); let r = p.r; r += 100; return r;", 300],
  ["let p = rgba8(0); fill(p.g, 999); return p.g;", 255],
  ["return f32(0.1) == 0.1 || f64(f32(0.1)) != 0.1;", true],
  ["return vec4(vec2(x, i).yx, 1, true);", [2, 2.5, 1, 1]],
  ["return mat2(x);", [2.5, 0, 0, 2.5]],
  ["return mat3(mat2(1, 2, 3, x));", [1, 2, 0, 3, 2.5, 0, 0, 0, 1]],
  [
    "return [[1, 2], [3, 4]] * [x, 10];",
    [
      [2.5, 5],
      [30, 40],
    ],
  ],
  ["return (0..i).map(k => mat2(1, 2, 3, 4) * vec2(k, 1)).sum();", [7, 10]],
  ["return sum(mat2(0, 1, 1, 0) * xs.map(e => vec2(e, 0)));", [0, 10]],
  ["return clamp([-1, x, 9], 0, 3);", [0, 2.5, 3]],
  ["return sum(step(x, xs));", 2],
  ["return step(Complex { re: x, im: 0 }) + step(0, x);", 3.5],
  ["return select(i > 0, Complex { re: 1, im: 2 }, Complex { re: 3, im: 4 });", { re: 1, im: 2 }],
  ["return -xs.map(e => Complex { re: e, im: 1 }).sum();", { re: -10, im: -4 }],
  ["const z = Complex { re: 1, im: x }; return (2 * [z, -z])[1];", { re: -2, im: -5 }],
  ["const m = Mixed { at: vec2f(x), count: i }; return m * 2 + m;", { at: [7.5, 7.5], count: 6 }],
  ["return xs.map(e => 1 / Span { low: e, high: vec2(4) }).sum().high;", [1, 1]],
  ["let n = 0; return Complex { im: next(n), re: next(n) };", { re: 2, im: 1 }],
  ["let n = 0; let v = vec3(0); v[next(n)] += 5; return vec4(v, n);", [0, 5, 0, 1]],
  ["let n = 0; return [next(n) ** 2, n, n + next(n)];", [1, 1, 3]],
  ["let n = 0; return [window(next(n)), n, window(0, x, 5)];", [0.5, 1, 0.5]],
  ["let total = 0.0; xs.forEach(add(total, _)); return total;", 10],
  ["let v = vec2(0); let k = 0; const f = add(v[k], _); k = 1; f(x); return v;", [2.5, 0]],
  ["let k = 1.0; const f = apply(offset(_, k), _); k = 50; return f(x);", 3.5],
  ["return [apply(offset, x), apply((a, k) => a * k, x), apply((a: f32, k: f64) => a / k, 6)];", [102.5, 7.5, 2]],
  ["return xs.map(offset).sum();", 410],
  ["return [maybe(x), maybe(x, a => 2 * a), maybe(x, floor)];", [2.5, 5, 2]],
  ["return compose((a: f64) => vec2(a, 6), length)(x);", 6.5],
  ["return [ops[i](x, 2), ops[i - 1](x, 2), ops[0](x, 2), shift(x)];", [6.25, 0.5, 2, 24.5]],
  ["let ys = xs * 1; triple(ys); ys.triple(); return ys[1];", 18],
  ["const [a, b] = steps[i]; return [a * b * x, u32(i) * b, i + a * b];", [1.5e10, 6, (2 + 6e9) | 0]],
  ["const sign = x > 0 ? -1 : 1; return [1 / (sign * 0), xs[sign + i], sign / 2];", [-Infinity, 2, -0.5]],
  ["return power(3, x);", 15.625],
  ["const sum = 1; return xs.sum() + sum;", 11],
  ["const { re, im: [a, _] } = Wrapper { re: x, im: [1, 2] }; let [p, q] = [re, a]; p += q; return p;", 3.5],
  ["let t = 0; for (const [a, b] of [[1, 2], [3, 4]]) t += a * b; return t;", 14],
  ["let t = 0.0; for (let e of xs.filter(e => e > 2)) { e *= 2; t += e; } return t;", 14],
  ["let t = 0; for (let k = 0; k < 5; k++) { if (k == i) continue; t += k; } return t;", 8],
  ["let ys = xs * 1; ys[1..3] = 0; ys[0..1] = [9]; return ys.sum();", 13],
  ["let best: f64? = null; for (const e of xs) if (best == null || e > best) best = e; return best;", 4],
  ["let o: i32? = null; o ??= i; o ??= 9; let b = true; b &&= x < 0; return [o, i32(b)];", [2, 0]],
  ["const a = x, b: i32 = i; let [c, _] = [a, b], d = c + b; d++; return d;", 5.5],
  ["return xs.map(e => vec2(e, x)).map(([a, b], k) => a * b + k).sum();", 31],
  ["const f = ({ re, im: [_, b] }: Wrapper) => re * b; return f(Wrapper { re: x, im: [1, 2] });", 5],
  ["let ys = xs * 1; [ys[0], ys[i]] = [ys[i], ys[0]]; return [ys[0], ys[2]];", [3, 1]],
  ["let a = 0, b = 1; for (const k of 0..10) [a, b] = [b, a + b]; return a;", 55],
  [
    "let n = 0, t = 0.0, v = vec3(1, 2, x); [n, t] = [i, x]; [v.z, _, v.x] = v; return vec4(v, n + t);",
    [2.5, 2, 1, 4.5],
  ],
  ["let u = vec2(1), v = vec2(x); [u, v] = [v, u]; u.x = 0; return vec4(u, v);", [0, 2.5, 1, 1]],
  ["let ys = xs * 1, zs = xs * 2; [ys, zs] = [zs, ys]; return [ys[1], zs[1]];", [4, 2]],
  ["let counts = generate(40, k => k), v = vec3(1); counts = i; v.xz = x; return v + counts.sum();", [82.5, 81, 82.5]],
  [
    "const b = u8(xs); return [padded(b, -1)[4], padded(b, 300 * i)[-1], padded(b, x)[9], padded(b, 7)[1]];",
    [-1, 600, 2.5, 2],
  ],
  ["return derivative(t => Span { low: t ** 2, high: [3 * t, 1] })(x);", { low: 5, high: [3, 0] }],
  [
    "const HALF = 2 / 2; return [xs[i + HALF], xs[2 * (HALF + i) - 4], (0..i + HALF).sum(), (i + HALF) & 1];",
    [4, 3, 3, 1],
  ],
  [
    "const low: u32 = (u32(i) - 3) % 2 ** 16; return [f64(low), i * 2 ** 40, f64((i * 2 ** 40 > 1) & true)];",
    [65535, 2 ** 41, 1],
  ],
  ["return table[i] + dot(table, xs[0..3]);", 170],
  ["return [xs.reduce((t, e, k) => t + e * k, 0), xs.reduce(max, 0), f64(all(xs > 0))];", [20, 4, 1]],
  ["return derivative(t => t ** 3)(i) + grad(v => v.x * v.y)([x, 4]).x;", 16],
];

const source = `${DECLARATIONS} struct Wrapper { re: f64, im: vec2 }
  ${CASES.map(([body], n) => `export fn case${n}(i: i32, x: f64, xs: f64[]) { ${body} }`).join("\n")}`;

inEveryStyle(
  source,
  Object.fromEntries(
    CASES.map(([body, expected], n) => [
      body,
      (module) => expect(module[`case${n}`](2, 2.5, Float64Array.of(1, 2, 3, 4))).toEqual(expected),
    ]),
  ),
);
