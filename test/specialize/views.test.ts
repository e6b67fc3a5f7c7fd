/** Views are compared with a model: a grid of the positions that it holds, cut up by plain JavaScript. */
import { describe, expect, it } from "vitest";
import { seededDice } from "../fuzz/generate/dice.ts";
import { build, inEveryStyle, structureOf } from "../support/harness.ts";
import { noise, same } from "../support/numbers.ts";

const upTo = (length, Class = Float64Array) => Class.from({ length }, (_, i) => i);
const table = (width, height, Class = Float64Array) => ({ data: upTo(width * height, Class), width, height });
const product = (extents) => extents.reduce((a, b) => a * b, 1);

/** `cells` are positions in the first grid, x fastest. */
function modelOf(text, extents, cellAt) {
  const indicesOf = (i) => extents.map((extent, axis) => Math.floor(i / product(extents.slice(0, axis))) % extent);
  return { text, extents, cells: Array.from({ length: product(extents) }, (_, i) => cellAt(indicesOf(i), i)) };
}

const cellOf = ({ cells, extents }, indices) =>
  cells[indices.reduce((sum, index, axis) => sum + index * product(extents.slice(0, axis)), 0)];

/** `k` is 0 when the program runs, which the compiler cannot know. */
function sliced(view, dice) {
  const number = (value) => (dice.chance(0.5) ? value : `k + ${value}`);
  const kept = dice.between(0, view.extents.length - 1);
  const axes = view.extents.map((extent, axis) => {
    const start = dice.between(0, Math.floor((extent - 1) / 2));
    if (axis !== kept && dice.chance(0.3)) return { text: number(start), start };
    const end = dice.between(Math.max(start + 1, extent - 2), extent);
    const text = `${start === 0 ? "" : number(start)}..${end === extent && dice.chance(0.8) ? "" : number(end)}`;
    return { text, start, length: end - start };
  });
  return modelOf(
    `${view.text}[${axes.map(({ text }) => text).join(", ")}]`,
    axes.flatMap(({ length }) => length ?? []),
    (own) =>
      cellOf(
        view,
        axes.map(({ start, length }) => start + (length ? own.shift() : 0)),
      ),
  );
}

function narrowed(view, dice) {
  const { text, extents, cells } = view;
  if (dice.chance(0.4)) return sliced(view, dice);
  if (extents.length === 2 && dice.chance(0.5)) {
    return modelOf(`transpose(${text})`, extents.toReversed(), ([x, y]) => cellOf(view, [y, x]));
  }
  if (extents.length > 1) return { text: `flatten(${text})`, extents: [cells.length], cells };
  if (dice.chance(0.4)) return { text: `reversed(${text})`, extents, cells: cells.toReversed() };
  const divisor = (count) => dice.pick([1, 2, 3, 4, 5].filter((each) => count % each === 0));
  const width = divisor(cells.length);
  const height = dice.chance(0.3) ? [divisor(cells.length / width)] : [];
  const shape = [width, ...height, cells.length / product([width, ...height])];
  return { text: `grid(${text}, k + ${shape.join(", ")})`, extents: shape, cells };
}

function chain(dice, steps, start = modelOf("g", [6, 5, 2], (_, i) => i)) {
  return steps === 0 ? start : narrowed(chain(dice, steps - 1, start), dice);
}

const flat = ({ text, extents }) => (extents.length > 1 ? `flatten(${text})` : text);
const volume = () => ({ data: upTo(60), width: 6, height: 5, depth: 2 });
const typeOf = ({ extents }) => `f64[${",".repeat(extents.length - 1)}]`;

describe("random chains of views", () => {
  const dice = seededDice(1);
  const views = Array.from({ length: 30 }, (_, i) => chain(dice, 1 + (i % 5)));
  const reads = ["g", "g * 1"];
  const source = views.map(
    (view, i) => `
      export fn read${i}(g: f64[,,], k: i32): f64[] = ${flat(view).replace(/\bg\b/, `(${reads[i % 2]})`)};
      ${i % 2 ? "@noinline" : ""} kernel number${i}(mut cells: ${typeOf(view)}) {
        let next = -1;
        for (mut cell of cells) { cell = next; next--; }
      }
      export kernel write${i}(mut g: f64[,,], k: i32) { number${i}(${view.text}); }`,
  );
  inEveryStyle(source.join("\n"), {
    "read what the model holds": (module) =>
      views.forEach(({ text, cells }, i) => expect([...module[`read${i}`](volume(), 0)], text).toEqual(cells)),
    "write there, and nowhere else": (module) =>
      views.forEach(({ text, cells }, i) => {
        const g = volume();
        module[`write${i}`](g, 0);
        const expected = [...upTo(60)].map((cell) => (cells.includes(cell) ? -1 - cells.indexOf(cell) : cell));
        expect([...g.data], text).toEqual(expected);
      }),
  });
});

describe("two views as `mut` arguments", () => {
  const dice = seededDice(2);
  const part = (whole) => {
    const view = chain(dice, dice.between(0, 2), whole);
    const [start, length] = [dice.between(0, view.cells.length - 1), dice.between(0, 6)];
    const cells = view.cells.slice(start, start + length);
    return { text: `${flat(view)}[k + ${start}..${start + cells.length}]`, cells };
  };
  const pairs = Array.from({ length: 50 }, (_, i) => chain(dice, i % 3)).map((whole) => [part(whole), part(whole)]);
  const source = `
    kernel both(mut a: f64[], mut b: f64[]) { a += 100; b += 100; }
    ${pairs.map(([a, b], i) => `export kernel pair${i}(mut g: f64[,,], k: i32) { both(${a.text}, ${b.text}); }`).join("\n")}
    export kernel columns(mut xs: f64[], w: i32, other: i32, i: i32, j: i32) {
      both(grid(xs, w, div(12, w))[i, ..], grid(xs, other, div(12, other))[j, ..]);
    }
    export kernel cross(mut g: f64[,], x: i32, y: i32, from: i32) { both(g[x, from..], transpose(g)[y, ..]); }
    export kernel halves(mut g: f64[,], n: i32) { both(flatten(g)[..n], g[.., 1]); }
    export kernel lanes(mut v: vec4, n: i32) { both(v.wzy[..n], reversed(v)[1..2]); }`;
  inEveryStyle(source, {
    "throw if they share an element, and are otherwise both written or refused whole": (module) => {
      const outcomes = pairs.map(([a, b], i) => {
        const g = volume();
        const shares = a.cells.some((cell) => b.cells.includes(cell));
        try {
          module[`pair${i}`](g, 0);
        } catch (error) {
          expect(error.message).toMatch(/overlap/);
          return same(g.data, upTo(60));
        }
        expect(shares, `${a.text}, ${b.text}`).toBe(false);
        same(
          g.data,
          upTo(60).map((cell) => cell + ([...a.cells, ...b.cells].includes(cell) ? 100 : 0)),
        );
        return "written";
      });
      expect(outcomes.filter(Boolean).length).toBeGreaterThan(20);
    },
    "go by ranges through the same reshape, and by spans through different ones": ({ columns, halves }) => {
      const xs = new Float64Array(12);
      columns(xs, 4, 4, 0, 3);
      same(xs, [100, 0, 0, 100, 100, 0, 0, 100, 100, 0, 0, 100]);
      expect(() => columns(xs, 4, 4, 1, 1)).toThrow(/overlap/);
      expect(() => columns(xs, 4, 2, 0, 1)).toThrow(/overlap/);
      columns(xs, 12, 12, 0, 1);
      halves(table(3, 3), 3);
      expect(() => halves(table(3, 3), 4)).toThrow(/overlap/);
    },
    "meet only if they do on every axis": ({ cross }) => {
      cross(table(3, 3), 1, 0, 1);
      expect(() => cross(table(3, 3), 1, 1, 1)).toThrow(/overlap/);
    },
    "follow the lanes of a swizzle": ({ lanes }) => {
      const v = [0, 0, 0, 0];
      lanes(v, 1);
      same(v, [0, 0, 100, 100]);
      expect(() => lanes(v, 2)).toThrow(/overlap/);
    },
  });
});

inEveryStyle(
  `
  @soa export struct Dot { at: vec2, id: i32 }
  export fn crop(g: f64[,], x: i32, right: i32, y: i32, bottom: i32): f64[,] = g[x..right, y..bottom];
  export fn shaped(xs: f64[], w: i32, h: i32): f64[,] { let own = xs; return grid(own, w, h); }
  export fn cell(g: f64[,], p: vec2i): f64 = g[p] + 100 * wrapped(g)[p + 1] + 10000 * g[vec2u(p).yx];
  export kernel stamp(mut g: f64[,], p: vec2i) {
    let at = p;
    const step = () => { at.x += 1; return 7.0; };
    g[at] = step();
    g[at - vec2i(0, 1)] += 0.5;
  }
  export kernel turn(mut g: f64[,]) { const old = g; g[.., 0] = 0; flatten(g) += reversed(flatten(transpose(old))); }
  export kernel mirror(mut dots: Dot[]) { dots = reversed(dots); reversed(dots)[0].at.y = -1; }
  export fn board(x: i32): i32[6] {
    let cells = [0, 1, 2, 3, 4, 5];
    grid(cells, 3, 2)[x, ..] = reversed(grid(cells, 3, 2)[x, ..]);
    reversed(cells)[0] *= 10;
    return cells;
  }
  export fn countdown(from: i32, to: i32): i32[] = reversed(from..to);
  fn corner(g: f64[,]): f64 = transpose(g)[1, 0] + clamped(reversed(g[.., 1]))[-1];
  export fn widened(g: f32[,]): f64 = corner(g);
  kernel shrink(mut g: f64[,], depth: i32) {
    if (g.width * g.height == 0) return;
    shrink(transpose(g)[.., 1..], depth + 1);
    g[0, ..] = depth;
  }
  export kernel peel(mut g: f64[,]) { shrink(g, 1); }
  @simd export fn guarded(xs: f32[], w: i32, n: i32): f32[] =
    generate(n, i => xs[i] > 9 ? grid(xs, w, 2)[clamp(w - 1, 0, 1 << 29), 1] : xs[i]);

  fn norm(v: vec2): f64 = v.x - v.y;
  fn which(v: vec3): i32 = 1;
  fn which(xs: f32[]): i32 = 2;
  export fn fixed(xs: f64[]): vec4 = vec4(norm(xs[..2]), which(xs[..3]), cross(xs[..3], xs[1..4]).z, (mat2(xs) * vec2(1, 0)).y);
  export fn long(xs: f32[]): f64 { let table: f64[40] = xs; table[0] = 1; return table.sum(); }
  export fn columnsOf(points: vec2[]): mat2 = mat2(points);
  export fn maybe(xs: f64[]?): vec2? = xs;
  export fn sums(xs: i32[], from: i32, n: i32): i32[] = generate(n, i => xs[from + i..from + i + 2].sum());

  fn flatten(x: f64, y: f64, z: f64): f64 = x + y + z;
  const whole = flatten;
  export fn own(g: f64[,]): f64 = whole(1, 2, 3) + flatten(g)[1] + transpose(mat2(1, 2, 3, 4))[0][1];`,
  {
    "an empty range lies anywhere, but the other axis is still checked": ({ crop }) => {
      expect(crop(table(3, 3), 9, 9, 0, 2)).toMatchObject({ width: 0, height: 2 });
      expect(() => crop(table(3, 3), 9, 9, 0, 4)).toThrow(RangeError);
    },
    "a grid's size must match, without wrapping": ({ shaped }) => {
      const out = table(2, 3);
      same(shaped(upTo(6).reverse(), 2, 3, out).data, [5, 4, 3, 2, 1, 0]);
      expect(() => shaped(upTo(6), -2, -3)).toThrow(RangeError);
      expect(() => shaped(upTo(0), 65536, 65536)).toThrow(RangeError);
    },
    "a vector indexes a grid or a border": ({ cell }) => same(cell(table(3, 3), [2, 1]), 5 + 600 + 70000),
    "a target's vector is read before the right side runs": ({ stamp }) => {
      const g = table(2, 2);
      stamp(g, [0, 1]);
      same(g.data, [0, 1.5, 7, 3]);
    },
    "a view of a copy keeps what the copy held": ({ turn }) => {
      const g = table(2, 2);
      turn(g);
      same(g.data, [3, 1, 4, 3]);
    },
    "elements may be structs in several arrays": ({ mirror }) => {
      const dots = { at: upTo(4), id: Int32Array.of(7, 8) };
      mirror(dots);
      same([...dots.at, ...dots.id], [2, 3, 0, -1, 8, 7]);
    },
    "a fixed array has views too": ({ board }) => same(board(2), [0, 1, 5, 3, 4, 20]),
    "a range runs backwards": ({ countdown }) => {
      same(countdown(-1, 3), [2, 1, 0, -1]);
      same(countdown(3, -1), []);
    },
    "a converted argument has views": ({ widened }) => same(widened(table(2, 2, Float32Array)), 5),
    "recursion takes views of views": ({ peel }) => {
      const g = table(3, 2);
      peel(g);
      same(g.data, [1, 2, 2, 1, 3, 4]);
    },
    "a grid that is never made is never read": ({ guarded }) =>
      same(guarded(new Float32Array(4000), 1 << 29, 4000), new Float32Array(4000)),
    "a buffer becomes a fixed array only where nothing else fits": ({ fixed, long, columnsOf, maybe }) => {
      same(fixed(Float64Array.of(1, 2, 5, 7)), [-1, 2, 1, 2]);
      same(long(upTo(40, Float32Array)), 781);
      same(columnsOf(upTo(4)), [0, 1, 2, 3]);
      expect([maybe(upTo(2)), maybe(null)]).toEqual([[0, 1], null]);
      for (const fails of [() => fixed(upTo(5)), () => long(upTo(39, Float32Array)), () => maybe(upTo(3))]) {
        expect(fails).toThrow(RangeError);
      }
    },
    "a slice of a fixed width is checked at both ends, and is empty where its end wraps": ({ sums }) => {
      same(sums(upTo(5, Int32Array), 1, 3), [3, 5, 7]);
      expect(() => sums(upTo(5, Int32Array), 1, 4)).toThrow(RangeError);
      expect(() => sums(upTo(5, Int32Array), -1, 2)).toThrow(RangeError);
      same(sums(upTo(5, Int32Array), 2 ** 31 - 2, 2), [0, 0]);
    },
    "a function of the same name stays as it was": ({ own }) => same(own(table(2, 2)), 10),
  },
);

describe("a view is index arithmetic", () => {
  const source = `
    @parallel export kernel invert(mut bytes: u8[], pitch: i32, w: i32, h: i32) {
      grid(bytes, pitch, h)[..w, ..] = 255 - grid(bytes, pitch, h)[..w, ..];
    }
    @parallel export kernel scale(mut g: f32[,], by: f32[]) {
      for (const y of 0..g.height) {
        mut row = g[.., y];
        for (const x of 0..row.length) row[x] *= by[x];
      }
    }
    @parallel export kernel lift(mut g: f32[,], a: i32, b: i32) { for (mut cell of g[a..b, 1..]) cell += 1; }
    @parallel export fn backwards(xs: f32[]): f32[] = 2 * reversed(xs);
    @parallel export kernel halve(mut out: f32[,], g: f32[,]) {
      out = generate(out.width, out.height, (x, y) => g[2 * x..2 * x + 2, 2 * y..2 * y + 2].max());
    }`;

  it.each(["invert", "scale", "lift", "backwards", "halve"])("%s has no copy, and no check in its loops", (name) =>
    expect(structureOf(source, name)).toMatchObject({ allocations: Number(name === "backwards"), checksInLoops: 0 }),
  );

  it("runs in lanes", () => expect(build(source).diagnostics).toEqual([]));

  inEveryStyle(source, {
    "gives the same there": ({ halve }) => {
      const [g, out] = [{ data: noise(Float32Array, 131 * 40), width: 131, height: 40 }, table(65, 20, Float32Array)];
      halve(out, g);
      const corner = (i) => 2 * (i % 65) + 262 * Math.floor(i / 65);
      same(
        out.data,
        out.data.map((_, i) => Math.max(...[0, 1, 131, 132].map((step) => g.data[corner(i) + step]))),
      );
    },
  });
});
