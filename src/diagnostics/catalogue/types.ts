/** Types, conversions and operators. */
import type { CatalogueEntry } from "../problem.ts";

export const typeProblems = {
  mismatch: {
    code: "NK0251",
    message: "expected {expected}, but this is {actual}",
    example: "export fn whole(x: f64): i32 = x;",
  },
  notAnInteger: {
    code: "NK0252",
    message: "{value} cannot be {type}",
    hint: "a literal used as an integer must be whole, and from -2^31 to 2^32 - 1",
    example: "export fn half(): i32 = 0.5;",
  },
  maybeNull: {
    code: "NK0253",
    message: "{value} may be null here",
    hint: "test it with `!= null` first, or give a default with `??`",
    example: "export fn scaled(gain: f64?, x: f64): f64 = gain * x;",
  },
  noCommonType: {
    code: "NK0254",
    message: "{first} and {second} have no type in common",
    hint: "convert one of them",
    example: "export fn pick(flag: bool, v: vec2) = flag ? v : 0;",
  },
  operand: {
    code: "NK0255",
    message: "`{name}` needs {needs}, but {value} is {type}",
    example: "export fn count(flag: bool): i32 = flag + 1;",
  },
  xorOnFloat: {
    code: "NK0256",
    message: "`^` is bitwise xor, and needs integers, but {value} is {type}",
    hint: "for a power, write `x ** 2`",
    example: "export fn square(x: f64): f64 = x ^ 2;",
  },
  cannotMix: {
    code: "NK0257",
    message: "`{name}` cannot mix {first} and {second}",
    hint: "convert one with `i32(…)` or `u32(…)`, which keep the bits",
    example: "export fn add(a: i32, b: u32): u32 = a + b;",
  },
  shapes: {
    code: "NK0258",
    message: "`{name}` cannot pair {first} with {second}",
    hint: "both need the same shape, or one must be a scalar",
    example: "export fn add(u: vec3, v: vec4): vec3 = u + v;",
  },
  noProduct: {
    code: "NK0259",
    message: "cannot multiply {first} by {second}",
    hint: "a matrix needs one column for each row of what follows it, and a quat multiplies a quat or a vec3",
    example: "export fn apply(m: mat3, v: vec4): vec4 = m * v;",
  },
  noOperator: {
    code: "NK0260",
    message: "there is no `{name}` for {types}",
    hint: "define `fn operator{name}`, or mark the struct `@elementwise`",
    example: "struct Money { cents: f64 }\nfn total(a: Money, b: Money): Money = a + b;",
  },
  outOfRange: {
    code: "NK0261",
    message: "index {index} is out of range for {type}, which has {count}",
    hint: "indices start at 0",
    example: "export fn last(v: vec3): f64 = v[3];",
  },
  indexCount: {
    code: "NK0262",
    message: "{type} takes {expected}, but got {actual}",
    example: "export fn corner(image: f32[,]): f32 = image[0];",
  },
  noValue: {
    code: "NK0263",
    message: "{value} gives no value",
    example: "fn nothing() {}\nexport fn use(): f64 = nothing() + 1;",
  },

  notCompileTime: {
    code: "NK0265",
    message: "{place} needs a compile-time value, but {value} is known only at run time",
    hint: "compile-time values are literals, top-level constants, `const` parameters, generic sizes, and what is computed from them",
    example: "fn pick(const precise: bool): f64 = precise ? 1 : 0;\nexport fn run(flag: bool): f64 = pick(flag);",
  },
  runTimeFunction: {
    code: "NK0266",
    message: "a function cannot be chosen at run time",
    hint: "call in each branch, as in `c ? f(x) : g(x)`, or index a table: `[g, f][i32(c)](x)`",
    example: "export fn wave(odd: bool, x: f64): f64 = (odd ? sin : cos)(x);",
  },
  misplacedType: {
    code: "NK0267",
    message: "`{type}` can only be the type of {place}",
    example: "fn greet(name: string) {}",
  },
  notStorable: {
    code: "NK0268",
    message: "{type} cannot be {place}",
    hint: "a function is never a field or a buffer's element, and a buffer holds no optionals",
    example: "struct Shader { shade: (vec2) => f64 }",
  },
  emptyArray: {
    code: "NK0269",
    message: "a fixed array needs at least one element, but this has {length}",
    hint: "for an empty list, say its type: `let xs: list<f64> = []`",
    example: "type Nothing = f64[0];",
  },
  emptyStruct: {
    code: "NK0270",
    message: "`{name}` needs at least one field",
    example: "struct Nothing {}",
  },
  tooLarge: {
    code: "NK0271",
    message: "this would hold {count} scalars, and a fixed array or a struct holds at most {most}",
    hint: "use a buffer, as in `f64[]` or `(0..n).map(…)`",
    example: "type Huge = f64[2_000_000];",
  },
  genericCount: {
    code: "NK0272",
    message: "`{name}` takes {expected}, but got {actual}",
    example: "struct Ring<T, const N> { items: T[N] }\ntype Short = Ring<f64>;",
  },
  notFloat: {
    code: "NK0273",
    message: "`{generic}` of `{name}` must be f32 or f64, but here it is {actual}",
    example: "fn half<T: float>(x: T): T = x / 2;\nexport fn run(v: vec2): vec2 = half(v);",
  },
  missingFields: {
    code: "NK0274",
    message: "this `{name}` lacks {fields}",
    hint: "give every field a value, in braces",
    example: "struct Body { pos: vec3, mass: f64 }\nconst sun = Body { mass: 1 };",
  },
  wrappingSum: {
    code: "NK0275",
    severity: "warning",
    message: "this sum of integers wraps at 32 bits before it is made a float",
    example: "export fn brightness(pixels: u8[]): f64 = pixels.sum() / pixels.length;",
  },
  signShift: {
    code: "NK0276",
    severity: "warning",
    message: "`>>` on a literal shifts in ones, as in JavaScript, although the result is used as a u32",
    hint: "to shift in zeros, write `>>>`",
    example: "export fn mark(x: u32): u32 = x | 0x80000000 >> 4;",
  },
  arrayBesideBuffer: {
    code: "NK0277",
    severity: "warning",
    message: "this compares each element of {buffer} with every number of the fixed array, and not the two in step",
    hint: "to compare them in step, make the array a buffer with `[..]`",
    fix: { title: "Compare in step", text: "[..]", place: "after" },
    example: "export fn isPng(bytes: u8[]): bool = all(bytes[..4] == [0x89, 0x50, 0x4e, 0x47]);",
  },
  defaultNeverUsed: {
    code: "NK0278",
    severity: "warning",
    message: "this default is never used, because {value} is never null",
    hint: "an element that is not there throws: test the length first, or read through a border, as in `padded(xs, 0)[i]`",
    example: "export fn at(xs: f64[], i: i32): f64 = xs[i] ?? 0;",
  },
  memoryInElement: {
    code: "NK0295",
    message: "{type} cannot be an element of a buffer or list, because its size is not fixed",
    hint: "keep the data of all elements in one buffer, and give each element the index where its part starts; or use a fixed array of them",
    example: "struct Track { samples: f32[] }\nexport fn count(tracks: Track[]): i32 = tracks.length;",
  },
  tooManyBuffers: {
    code: "NK0296",
    message: "this would hold {count} buffers, and a fixed array or a struct holds at most {most}",
    hint: "use a grid, with a row for each",
    example: "type Channels = f32[][1000];",
  },
  unnamedStruct: {
    code: "NK0471",
    message: "nothing here says which struct this is",
    hint: "write its name before the braces, as in `Point { x: 1, y: 2 }`, or declare the type of the variable or result that it goes into",
    example: "export fn f(x: f64) = { x, y: 1 };",
  },
} satisfies Record<string, CatalogueEntry>;
