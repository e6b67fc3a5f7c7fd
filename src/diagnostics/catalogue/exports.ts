/** Declarations, attributes, and what can cross to TypeScript. */
import type { CatalogueEntry } from "../problem.ts";

export const exportProblems = {
  mutInFunction: {
    code: "NK0401",
    message: "`{name}` is a `fn`, so its parameter `{parameter}` cannot be `mut`",
    hint: "declare it as a `kernel`",
    example: "fn clear(mut xs: f64[]) {\n  xs = 0;\n}",
  },
  mutDefault: {
    code: "NK0402",
    message: "the `mut` parameter `{parameter}` cannot have a default",
    example: "kernel bump(mut count: i32 = 0) {\n  count++;\n}",
  },
  badOperator: {
    code: "NK0403",
    message: "`{name}` needs two operands, or one for `-`, of which one is a struct and none is `mut`",
    example: "fn operator+(a: f64, b: f64): f64 = a - b;",
  },
  unknownAttribute: {
    code: "NK0404",
    message: "there is no attribute `@{name}`",
    hint: "the attributes are @simd, @parallel, @fast, @unroll, @noinline, @elementwise, @soa and @layout",
    example: "@inline\nfn one(): f64 = 1;",
  },
  misplacedAttribute: {
    code: "NK0405",
    message: "`@{name}` belongs on {place}",
    example: "@soa\nfn one(): f64 = 1;",
  },
  simdNotExported: {
    code: "NK0406",
    message: "`@{name}` needs a function that TypeScript can call",
    hint: "put it on an export that is not generic or overloaded and has no function or `const` parameter; all that it calls is included",
    example: "@simd\nkernel double(mut xs: f32[]) {\n  xs *= 2;\n}",
  },
  mutScalar: {
    code: "NK0407",
    message: "the `mut` scalar `{name}` cannot be exported, since JavaScript passes numbers by value",
    hint: "return the new value, or pass an array of one, such as `f64[1]`",
    example: "export kernel bump(mut count: i32) {\n  count++;\n}",
  },
  notPackable: {
    code: "NK0408",
    message: "{type} cannot cross to TypeScript, since {part} mixes scalar types and fits no one typed array",
    hint: "give its fields one scalar type, or mark it `@layout(c)` to pass it as bytes",
    example:
      "struct Particle { pos: vec2f, age: i32 }\nexport fn count(particles: Particle[]): i32 = particles.length;",
  },
  reservedName: {
    code: "NK0409",
    message: "`{name}` is what a module with a `@simd` function exports to make its heap",
    hint: "rename this export",
    example: "export fn createHeap(): i32 = 0;\n@simd export kernel double(mut xs: f32[]) { xs *= 2; }",
  },
  thenable: {
    code: "NK0410",
    severity: "warning",
    message:
      "JavaScript takes a module that exports a function named `then` for a promise, so `import()` of it hangs or fails",
    hint: "rename this export; until then only a static `import` can load the module, and not in Vitest or Vite's server rendering",
    example: "export fn then(x: f64): f64 = x + 1;",
  },
} satisfies Record<string, CatalogueEntry>;
