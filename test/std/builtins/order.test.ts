/** `mean`, `argmin`, `argmax`, `scan` and sorting, against plain JavaScript. */
import { expect, it } from "vitest";
import { diagnosticsOf, inEveryStyle, structureOf } from "../../support/harness.ts";
import { randomNumbers } from "../../support/numbers.ts";

const next = randomNumbers(9);
const compare = (a, b) => Number(a > b) - Number(a < b) || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
const orderOf = (xs) => [...xs.keys()].sort((a, b) => compare(xs[a], xs[b]));
const SPECIAL = [0, -0, NaN, Infinity, -Infinity, 1e-300, -1e-300, 1e300, 2e300];
const KINDS = [
  () => (next() - 0.5) * 2 ** 32,
  () => 1 + Math.floor(next() * 50) * 2 ** -40 + (next() < 0.5 ? 0 : 2 ** -52),
  () => SPECIAL[Math.floor(next() * SPECIAL.length)],
];

const SOURCE = `
  ${["f64", "f32", "i32", "u32", "i8"].map((type) => `export kernel sort_${type}(mut xs: ${type}[]) { sort(xs); }`).join("\n")}
  @simd export fn ranking(xs: f64[]): i32[] = argsort(xs * 2);
  export kernel byDepth(mut order: i32[], depths: f64[]) { order.sort(i => depths[i]); }
  export kernel few(mut xs: f64[9], mut ys: vec2[20]) { sort(xs); sort(ys, p => -p.x); }
  export fn means(points: vec2[], bytes: u8[,], words: u32[]): vec4 = vec4(mean(points), mean(bytes), mean(words));
  export fn small(v: vec3): vec4 = [mean(v), argmin(v), argmax([1, 3, 3]), mean(0..4)];
  export fn extremes(g: i32[,]): vec2i = [argmin(g), argmax(g)];
  export fn totals(v: vec3i): vec3 = scan(v, (total, x, i) => total + x / 2 + i, 0);
  export fn path(steps: vec2[]): vec2[] = steps.scan((at, step) => at + step, 0);
  export const sorted = argsort([3, 1, 2]);`;

inEveryStyle(SOURCE, {
  "sorts every type, at lengths on both sides of each change of method"(module) {
    const classes = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u32: Uint32Array, i8: Int8Array };
    for (const [type, Class] of Object.entries(classes)) {
      for (const [length, kind] of [0, 1, 16, 17, 127, 128, 700].flatMap((n) => KINDS.map((kind) => [n, kind]))) {
        const xs = Class.from({ length }, kind);
        const wanted = orderOf(xs).map((i) => xs[i]);
        module[`sort_${type}`](xs);
        expect([...xs]).toEqual(wanted);
      }
    }
  },
  "keeps the order of equal keys"({ ranking, byDepth, sorted }) {
    for (const xs of KINDS.map((kind) => Float64Array.from({ length: 500 }, kind))) {
      const order = Int32Array.from(xs.keys());
      byDepth(order, xs);
      expect([[...order], [...ranking(xs)]]).toEqual([orderOf(xs), orderOf(xs)]);
    }
    expect([...sorted]).toEqual([1, 2, 0]);
  },
  "sorts fixed arrays"({ few }) {
    for (let turn = 0; turn < 50; turn++) {
      const xs = Array.from({ length: 9 }, KINDS[turn % 3]);
      const points = Array.from({ length: 20 }, (_, i) => [Math.floor(next() * 5), i]);
      const [wanted, ys] = [orderOf(xs).map((i) => xs[i]), structuredClone(points)];
      few(xs, ys);
      expect([xs, ys]).toEqual([wanted, points.sort((a, b) => b[0] - a[0])]);
    }
  },
  "reduces any sequence"({ means, small, extremes }) {
    const bytes = { data: Uint8Array.of(255, 255, 0, 1), width: 2, height: 2 };
    const words = Uint32Array.of(2 ** 32 - 1, 2 ** 32 - 2);
    expect(means(Float64Array.of(1, 2, 2, 6), bytes, words)).toEqual([1.5, 4, 127.75, 2 ** 32 - 1.5]);
    expect([small([0, -0, 3]), small([Infinity, Infinity, Infinity])]).toEqual([
      [1, 0, 1, 1.5],
      [Infinity, 0, 1, 1.5],
    ]);
    expect(extremes({ data: Int32Array.of(4, 9, 5, 9, -1, -1), width: 3, height: 2 })).toEqual([4, 1]);
    expect(() => extremes({ data: new Int32Array(0), width: 0, height: 2 })).toThrow(
      /test.nk:\d+: `argmin` of nothing/,
    );
  },
  "a literal first total takes the function's type"({ totals, path }) {
    expect(totals([1, 2, 3])).toEqual([0.5, 2.5, 6]);
    expect([...path(Float64Array.of(1, 2, 3, 4))]).toEqual([1, 2, 4, 6]);
  },
});

inEveryStyle(
  `fn mean(m: mat2): f64 = m[0].x;
   fn hypot(a: i32, b: i32): i32 = a + b;
   export const own = hypot(_, 4);
   export fn both(x: f64): vec2 = [mean([[x, 1], [2, 3]]), mean([x, 1])];`,
  {
    "a module's own function comes first, and is read as if it were alone"({ own, both }) {
      expect([own(3), both(5)]).toEqual([7, [5, 3]]);
    },
  },
);

it("sorts a short array with no loop and no memory", () => {
  const source = "export fn median(v: f32[9]): f32 { let all = v; sort(all); return all[4]; }";
  expect(structureOf(source, "median")).toMatchObject({ loops: 0, allocations: 0, calls: 0 });
});

it.each([
  ["sort(points);", /single numbers/],
  ["sort(xs, (a, b) => a - b);", /a key/],
  ["sort(xs * 2);", /xs \* 2/],
  ["xs[argmin(points)] = 0;", /single numbers/],
  ["xs = mean(xs > 0);", /needs numbers/],
])("refuses %s", (statement, message) => {
  const found = diagnosticsOf(`export kernel f(mut xs: f64[], mut points: vec2[]) { ${statement} }`);
  expect(found.map((each) => each.message)).toEqual([expect.stringMatching(message)]);
});
