/** Null tests of fields: what they narrow, and what undoes that. */
import { expect, it } from "vitest";
import { checked } from "../check/checking.ts";
import { inEveryStyle } from "../support/harness.ts";

const declarations = `
  export struct Hit { t: f64, inner: f64? }
  export struct Ray { hit: Hit?, limit: f64? }
  kernel miss(mut ray: Ray): bool { ray.hit = null; return true; }
  kernel hollow(mut hit: Hit) { hit.inner = null; }`;

inEveryStyle(
  `${declarations}
  export fn twice(ray: Ray): f64 { const limit = ray.limit != null ? ray.limit : 0; return limit * 2; }
  export kernel advance(mut ray: Ray) {
    if (ray.hit != null) { ray.limit = null; ray.hit.t *= 3; }
    if (ray.limit == null) ray.limit = 1;
    ray.limit += 1;
  }
  fn which(x: f64): i32 = 1;
  fn which(x: f64?): i32 = 2;
  export fn overload(ray: Ray): i32 = ray.limit != null ? which(ray.limit) : 0;
  export fn untilNull(n: i32): f64 {
    let step: f64? = 1.0, total = 0.0;
    for (const i of 0..n) { if (step != null) total += step; (0..i).forEach(_ => { step = null; }); }
    return total;
  }
  fn orElse(x: f64?): f64 = x ?? 100;
  export fn presuming(xs: f64[], isRead: bool): f64 {
    let step: f64? = 1.0, hit: Hit? = Hit { t: 0, inner: null }, total = 0.0;
    for (const x of xs) {
      for (const turn of 0..1) if (isRead) { hit.t += step; step *= 1; total = hit.t; }
      total += orElse(step) + (step ?? 1000) + (step == null ? 10000 : 0);
      (0..1).forEach(_ => { if (x < 0) { step = null; hit = null; } });
    }
    return total;
  }`,
  {
    "a field is narrowed, in a value and in a place"({ twice, advance }) {
      expect([4, null].map((limit) => twice({ hit: null, limit }))).toEqual([8, 0]);
      const ray = { hit: { t: 2, inner: null }, limit: 7 };
      advance(ray);
      expect(ray).toEqual({ hit: { t: 6, inner: null }, limit: 2 });
    },
    "a function that needs no narrowing gets none"({ overload }) {
      expect(overload({ hit: null, limit: 1 })).toBe(2);
    },
    "a use above such a lambda relies on what was known before the loop, and throws once that is untrue"({
      presuming,
    }) {
      expect(presuming(Float64Array.of(1, 1, -1), true)).toBe(5);
      expect(presuming(Float64Array.of(-1, 1), false)).toBe(11102);
      expect(() => presuming(Float64Array.of(-1, 1), true)).toThrow(/set to null by a lambda/);
    },
    "a test inside a loop serves until the lambda that undoes it"({ untilNull }) {
      expect(untilNull(5)).toBe(2);
    },
  },
);

it.each([
  "if (ray.hit != null) { miss(ray); print(ray.hit.t); }",
  "if (ray.hit != null) { ray = other; print(ray.hit.t); }",
  "mut hit = ray.hit; if (ray.hit != null) { hit = null; print(ray.hit.t); }",
  "if (ray.hit?.inner != null) { hollow(ray.hit); print(ray.hit.inner + 1); }",
  "if (ray.hit != null) for (const i of 0..2) { ray.hit.t += 1; ray.hit = null; }",
  "if (ray.hit != null) { const t = () => ray.hit.t; ray.hit = null; print(t()); }",
  "const undo = () => { miss(ray); }; if (ray.hit != null) { undo(); print(ray.hit.t); }",
  "if (ray.hit != null && miss(ray)) print(ray.hit.t);",
  "if (ray.hit?.t == f64(miss(ray))) print(ray.hit.t);",
  "if (ray.hit != null) for (const i of 0..2) { ray.hit.t += 1; (0..1).forEach(_ => { ray.hit = null; }); }",
  "let step: f64? = 1.0; for (const i of 0..2) { print(step + 1); step = null; }",
])("refuses %s", (body) => {
  const { diagnostics } = checked(`${declarations}\nexport kernel f(mut ray: Ray, other: Ray) { ${body} }`);
  expect(diagnostics.map(({ code }) => code)).toEqual(["NK0253"]);
});

it("narrows a constant by a test that also sets something else to null", () => {
  const body = "const hit = other.hit; if (hit?.t == f64(miss(ray))) print(hit.t);";
  expect(checked(`${declarations}\nexport kernel f(mut ray: Ray, other: Ray) { ${body} }`).diagnostics).toEqual([]);
});
