import { describe, expect, it } from "vitest";
import { spellType } from "../../src/typed/spell.ts";
import { checked, errorsIn } from "./checking.ts";

const DECLARATIONS = `
  struct Box<T, const N> { items: T[N] }
  type Pair<T> = T[2];
  fn same<T>(a: T, b: T): T = a;
  fn real<T: float>(a: T, b: T): T = a;
  fn first<T>(pair: Pair<T>): T = pair[0];
  fn through<A, B>(a: A, f: (A) => B): B = f(a);
  fn which(a: i32): bool = true;
  fn which(a: f32): vec2 = vec2(0);
  fn which(a: f64): vec3 = vec3(0);
  fn which<T>(a: T): vec4 = vec4(0);
  fn sized(const n: i32): f64[n] = generate(n, i => 0.0);
  fn either(const wide: bool) = wide ? vec4(0) : true;
  fn three(): i32 = 3;
  const table = [[1, 2], [3, 4]];
  const weights = table / 10;`;

const PARAMETERS = `i: i32, u: u32, x: f64, s: f32, c: bool, v: vec3, vf: vec3f, vi: vec3i, q: quat, m: mat3,
  wide: mat<2, 3, f32>, p: rgba8, xs: f64[], ss: f32[], bytes: u8[], points: vec3f[], g: f32[,], o: f32?`;

function typeOf(expression) {
  const { program, diagnostics } = checked(`${DECLARATIONS} export fn probe(${PARAMETERS}) = ${expression};`);
  return diagnostics[0]?.message ?? spellType(program.exports[0].instance.result);
}

const TYPES = {
  literals: {
    "0": "i32",
    "0.0": "f64",
    "1e3": "f64",
    "4 / 2": "f64",
    "2 ** 3": "f64",
    "1 << 4": "i32",
    "-1": "i32",
    "[1, 2]": "vec2i",
    "[1, 2.5]": "vec2",
    "abs(-3)": "i32",
    "sqrt(4)": "f64",
    "c ? 1 : 2": "i32",
    "s * (c ? 1 : 0.5)": "f32",
    "s * sqrt(2)": "f32",
    "s * PI": "f32",
    "s * radians(90)": "f32",
    "s * weights[i][i]": "f32",
    "u + table[i][0]": "u32",
    "s * sum(weights[0])": "f32",
    "u & (2 ** 16 - 1)": "u32",
  },
  mixing: {
    "i + x": "f64",
    "i + s": "f32",
    "s + x": "f64",
    "i + 1": "i32",
    "i + 1.0": "f64",
    "u + 1": "u32",
    "i / i": "f64",
    "s / i": "f32",
    "i ** 2": "f64",
    "s ** 2": "f32",
    "div(i, 2)": "i32",
    "mod(s, 2)": "f32",
    "u >> i": "u32",
    "1 << u": "i32",
    "floor(i)": "i32",
    "clamp(i, 0, 9)": "i32",
    "clamp(i, 0, 0.5)": "f64",
    "clamp(i, 0.5, s)": "f32",
    "mix(i, i, i)": "f64",
    "min(i, s, 1)": "f32",
    "c ? i : s": "f32",
    "[i, s]": "vec2f",
    "c ? s : null": "f32?",
    "o ?? 1": "f32",
    "o ?? x": "f64",
    "c & c": "bool",
  },
  storage: {
    "p.r": "i32",
    "p.rgb": "u8[3]",
    "p + 1": "vec4i",
    "p * s": "vec4f",
    "bytes[0]": "i32",
    "bytes + bytes": "i32[]",
    "sum(bytes)": "i32",
    "bytes.filter(b => b > 1).max()": "i32",
    "xs.filter(e => c).length": "i32",
    "dot(xs.filter(e => c), xs)": "f64",
    "[xs, xs]": "f64[][2]",
    "bytes.map(b => b)": "i32[]",
    "u8(x)": "i32",
  },
  shapes: {
    "v * s": "vec3",
    "vf * 2": "vec3f",
    "v < 1": "bool[3]",
    "m == m": "bool[3][3]",
    "all(m == m)": "bool",
    "points + vf": "vec3f[]",
    "ss * vf": "vec3f[]",
    "[v, v, v] + v": "vec3[3]",
    "g * x": "f64[,]",
    "g > 0": "bool[,]",
    "m * v": "vec3",
    "wide * vf": "vec2f",
    "wide * m": "mat<2, 3, f64>",
    "transpose(wide)": "mat<3, 2, f32>",
    "m * [1, 2, 3]": "vec3",
    "m * points": "vec3[]",
    "q * q": "quat",
    "q * vf": "vec3",
    "q * 2": "quat",
    "q.xyz": "vec3",
    "-m": "mat3",
    "m[0]": "vec3",
    "mix(q, q, x)": "quat",
    "normalize(q)": "quat",
    "f32(m)": "mat3f",
    "dot(vi, vi)": "f64",
    "select(v < 0, vf, 1)": "vec3f",
    "smoothstep(0, 1, points)": "vec3f[]",
    "xs[0..2]": "f64[]",
    "v[0..2]": "f64[]",
  },
  sequences: {
    "0..3": "i32[]",
    "0..u": "u32[]",
    "generate(3, k => s)": "vec3f",
    "generate(three() + 2, k => k)": "i32[5]",
    "generate(v.length, k => x)": "vec3",
    "generate(i, k => k)": "i32[]",
    "generate(0, k => k)": "i32[]",
    "generate(2, 2, (a, b) => a)": "i32[,]",
    "v.map(e => e > 0)": "bool[3]",
    "map(v, xs, (a, b) => a * b)": "f64[]",
    "g.map((e, a, b) => a + b)": "i32[,]",
    "ss.reduce((t, e) => t + e, 0)": "f32",
    "ss.reduce((t, e) => t + 1, 0)": "i32",
    "ss.reduce((t, e) => t + e, x)": "f64",
    "points.reduce((t, e) => t + e, 0)": "vec3f",
    "ss.reduce(max, -Infinity)": "f32",
    "ss.reduce((t, e) => { let n = t; n += e; return n; }, 0)": "f32",
    "points.map(length)": "f32[]",
    "points.map(max)": "f32[]",
    "map(ss, xs, max)": "f64[]",
    "xs.map(f32)": "f32[]",
    "xs.any(e => e > 0)": "bool",
    "padded([1, 2], 0.5)": "f64[]",
  },
  calls: {
    "same(s, 1)": "f32",
    "same(1, 2)": "i32",
    "same(1, 2.5)": "f64",
    "same(i, s)": "f32",
    "real(1, 2)": "f64",
    "real(i, i)": "f64",
    "real(i, s)": "f32",
    "first(vf.xy)": "f32",
    "through(s, e => [e, e])": "vec2f",
    "through(vf, length)": "f32",
    "which(1)": "bool",
    "which(1.5)": "vec3",
    "which(s)": "vec2",
    "which(u)": "vec4",
    "sized(2)": "vec2",
    "either(true)": "vec4",
    "either(false)": "bool",
    "Box { items: vf }.items": "vec3f",
    "Box { items: [1, 2] }": "Box<i32, 2>",
    "(e => e)(s)": "f32",
    "dot(_, vf)(vf)": "f32",
    "[sin, cos][i](1)": "f64",
  },
  derivatives: {
    "derivative(sin)(1)": "f64",
    "derivative(e => e * e)(s)": "f32",
    "derivative((t: f64) => v * t)(x)": "vec3",
    "grad(e => dot(e, e))(vf)": "vec3f",
    "grad(length)(v)": "vec3",
    "jacobian((e: vec3) => e.xy)(v)": "mat<2, 3, f64>",
    "derivative(derivative(sin))(x)": "f64",
    "ss.map(derivative(exp))": "f32[]",
  },
};

for (const [topic, cases] of Object.entries(TYPES)) {
  describe(topic, () => {
    it.each(Object.entries(cases))("%s is %s", (expression, type) => expect(typeOf(expression)).toBe(type));
  });
}

describe("what has no type", () => {
  it.each([
    ["i + u", /cannot mix i32 and u32/],
    ["i * 4294967296", /4294967296 cannot be i32/],
    ["xs[i / 2]", /expected i32, but this is f64/],
    ["xs[0.5]", /0.5 cannot be i32/],
    ["distance(v.xy, v)", /no `distance` takes \(vec2, vec3\)/],
    ["v * m", /cannot multiply vec3 by mat3/],
    ["q + vec4(0)", /cannot pair quat with vec4/],
    ["m + [v, v, v]", /cannot pair mat3 with vec3\[3\]/],
    ["xs + g", /cannot pair f64\[\] with f32\[,\]/],
    ["v < v ? 1 : 0", /expected bool, but this is bool\[3\]/],
    ["xs.map(e => xs)", /cannot be an element of a buffer/],
    ["xs.map(e => o)", /cannot be a buffer's element/],
    ["v[three()]", /index 3 is out of range/],
    ["sized(i)", /compile-time/],
    ["g.length", /has no `length`/],
    ["m ** 2", /needs numbers or vectors/],
    ["grad((k: i32) => k)(1)", /`grad` takes/],
    ["derivative((k: i32) => k)(1)", /`derivative` takes/],
  ])("%s", (expression, message) => expect(typeOf(expression)).toMatch(message));
});

it("keeps same-named structs of two modules apart in a generic function", () => {
  const files = { "other.nk": "struct P { b: bool } export fn make() = P { b: true };" };
  const source = `import { make } from "./other.nk";
    struct P { a: f64 }
    fn same<T>(x: T): T = x;
    export fn run(): f64 = same(make()).b ? same(P { a: 1 }).a : 0;`;
  expect(errorsIn(source, files)).toEqual([]);
});
