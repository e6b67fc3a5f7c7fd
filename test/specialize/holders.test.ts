/** A statement that takes away the list or the optional that its own target lies in. */
import { expect, it } from "vitest";
import { diagnosticsOf, inEveryStyle } from "../support/harness.ts";

const declarations = `
  struct Point { x: f64, y: f64 }
  struct Store { xs: f64[] }
  kernel forget(mut point: Point?): f64 { point = null; return 3; }
  kernel renew(mut store: Store?, n: i32): f64 { store = null; store = Store { xs: generate(n, i => 1.0) }; return 3; }`;

inEveryStyle(
  `${declarations}
  export fn lost(x: f64): f64 { let point: Point? = Point { x, y: 2 }; point.x += forget(point); return point?.x ?? -1; }
  @simd export fn renewed(n: i32): f64 {
    let store: Store? = Store { xs: generate(n + 5, i => 2.0) };
    store.xs[4] = renew(store, n);
    return store?.xs.sum() ?? -1;
  }
  export fn pushed(raw: f64[]): vec2 { let points: list<vec2> = []; points.push(raw[1..]); return points.pop(); }`,
  {
    "a store in an optional that has become null is lost with it"({ lost }) {
      expect(lost(1)).toBe(-1);
    },
    "a store is checked against the buffer that is there by then"({ renewed }) {
      expect(renewed(4000)).toBe(4002);
      expect(() => renewed(4)).toThrow(RangeError);
    },
    "a buffer that is pushed becomes the list's fixed array"({ pushed }) {
      expect(pushed(Float64Array.of(1, 2, 3))).toEqual([2, 3]);
      expect(() => pushed(Float64Array.of(1, 2))).toThrow(RangeError);
    },
  },
);

it("refuses a later argument that may take away the memory of a `mut` one", () => {
  const source = `${declarations}
    kernel put(mut x: f64, value: f64) { x = value; }
    export fn f(xs: f64[]) { let store: Store? = Store { xs }; put(store.xs[0], renew(store, 0)); }`;
  expect(diagnosticsOf(source).map(({ code }) => code)).toEqual(["NK0395"]);
});
