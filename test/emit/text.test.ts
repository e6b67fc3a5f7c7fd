/** Nothing that a user writes can break or change the code around it. */
import { expect, it } from "vitest";
import { build, inEveryStyle, load } from "../support/harness.ts";
import source from "./names.nk?raw";

inEveryStyle(source, {
  "keywords, globals and helpers' names are just names"(module) {
    expect(module.delete(9, 1, 2, 3)).toEqual([4, 9]);
    expect(module.elementCount(Float64Array.of(1, 2), 1, [3, 0], 4)).toBe(14);
    expect(() => module.elementCount(new Float64Array(1), 1, [0, 0], 0)).toThrow(RangeError);
    expect([module.undefined, module.default, module.Float64Array, module.Object(4)]).toEqual([1, 2, [1, 2], 6]);
    expect(module.constructor({ toString: 2 }).toString).toBe(-2);
  },
  "a field called __proto__ is an own property"(module) {
    const value = module.number.read(Float64Array.of(1, 2, 3, 4), 0);
    expect(Object.entries(value)).toEqual([
      ["__proto__", 1],
      ["constructor", [2, 3]],
      ["new", 4],
    ]);
    expect(Object.entries(module.number.offsets)[0]).toEqual(["__proto__", 0]);
  },
  "messages arrive as they were written"(module) {
    expect(() => module.delete(9, 1, 2, 0)).toThrow('a `quote`, ${braces}, "marks" and */ stay text');
    expect(() => module.delete(9, 1, 2, 9)).toThrow('"; throw 1; // \\ </script> //# sourceMappingURL=x');
  },
});

it("leaves nothing that a tool or a page would act on", () => {
  const { code, declarations } = build(source);
  for (const text of [code, declarations])
    expect(text).not.toMatch(/<\/script|@ts-nocheck|@__PURE__ #|# ?sourceMappingURL=/);
});

it("keeps any file name inside the header and the messages", async () => {
  const name = 'a\nthrow 1; \u2028 "`.nk';
  const { check } = await load('export fn check(x: f64): f64 { assert(x > 0, "no"); return x; }', { filename: name });
  expect(() => check(0)).toThrow(`${name}:1: no`);
});
