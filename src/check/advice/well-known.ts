/** Names that people bring from other languages and libraries, and what to write for each in nk. */

/** The same thing under another name, so that putting one for the other is the whole fix. */
export const OTHER_TYPE_NAMES: ReadonlyMap<string, string> = new Map([
  ...Object.entries({
    double: "f64",
    float64: "f64",
    float32: "f32",
    int: "i32",
    int32: "i32",
    size_t: "i32",
    usize: "i32",
    uint: "u32",
    uint32: "u32",
    unsigned: "u32",
    byte: "u8",
    boolean: "bool",
    Float64Array: "f64[]",
    Float32Array: "f32[]",
    Int32Array: "i32[]",
    Uint32Array: "u32[]",
    Int16Array: "i16[]",
    Uint16Array: "u16[]",
    Int8Array: "i8[]",
    Uint8Array: "u8[]",
    Uint8ClampedArray: "u8[]",
    ImageData: "rgba8[,]",
  }),
  ...[2, 3, 4].flatMap((size): [string, string][] => [
    [`ivec${size}`, `vec${size}i`],
    [`uvec${size}`, `vec${size}u`],
    [`dvec${size}`, `vec${size}`],
    [`vec${size}d`, `vec${size}`],
    [`bvec${size}`, `bool[${size}]`],
    [`float${size}`, `vec${size}f`],
    [`dmat${size}`, `mat${size}`],
  ]),
]);

export const OTHER_VALUE_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    undefined: "null",
    NULL: "null",
    nullptr: "null",
    M_PI: "PI",
    lerp: "mix",
    fabs: "abs",
    fround: "f32",
    ln: "log",
    frac: "fract",
    arcsin: "asin",
    arccos: "acos",
    arctan: "atan",
    arctan2: "atan2",
    det: "determinant",
    average: "mean",
    bitCount: "popcount",
    bitfieldReverse: "reverseBits",
    floatBitsToUint: "toBits",
    uintBitsToFloat: "fromBits",
    some: "any",
    every: "all",
  }),
);

const NO_LONG_INTEGERS = "nk has no 64-bit integers: write `i32` or `u32`, or `f64` for whole numbers up to 2^53";
const NO_HALVES = "nk has no 16-bit floats: write `f32`, or keep their bits in `u16`s with `toHalf` and `fromHalf`";

export const TYPE_HINTS: ReadonlyMap<string, string> = new Map([
  ["number", "write `f64`, or `i32` for a whole number"],
  ["float", "write `f32` or `f64`"],
  ["Array", "a buffer is written `f64[]`, a fixed array `f64[3]`, and what can change its length `list<f64>`"],
  ...each("List Vec vector ArrayList", () => "what can change its length is written `list<f64>`"),
  ...each(
    "i64 u64 i128 u128 int64 uint64 long ulong bigint BigInt BigInt64Array BigUint64Array",
    () => NO_LONG_INTEGERS,
  ),
  ...each("f16 half float16 Float16Array vec2h vec3h vec4h", () => NO_HALVES),
  ...each(
    "complex Complex c32 c64",
    () => "nk has no complex numbers: declare a struct, with `fn operator*` and the rest",
  ),
  ...each("Map Set Record", (name) => `nk has no \`${name}\`: keep the values in a buffer, and look them up by index`),
]);

/** Functions that nk lacks, each with an expression that does the same. */
const SPELLED_OUT = {
  exp10: "10 ** x",
  inversesqrt: "1 / sqrt(x)",
  inverseSqrt: "1 / sqrt(x)",
  rsqrt: "1 / sqrt(x)",
  sqr: "x * x",
  sinc: "x == 0 ? 1 : sin(x) / x",
  saturate: "clamp(x, 0, 1)",
  fma: "x * y + z",
  cumsum: "xs.scan((total, x) => total + x, 0)",
  prod: "xs.reduce((total, x) => total * x, 1)",
  toReversed: "reversed(xs)",
  flat: "flatten(g)",
  ravel: "flatten(g)",
  reshape: "grid(xs, width, height)",
  SQRT2: "sqrt(2)",
  LN2: "log(2)",
  LN10: "log(10)",
  includes: "xs.any(each => each == x)",
  slice: "xs[a..b]",
  subarray: "xs[a..b]",
};

export const VALUE_HINTS: ReadonlyMap<string, string> = new Map([
  ...Object.entries(SPELLED_OUT).map(([name, instead]): [string, string] => [
    name,
    `nk has no \`${name}\`: write \`${instead}\``,
  ]),
  ...each("sorted toSorted", (name) => `nk has no \`${name}\`: copy the sequence with \`let\`, and \`sort\` the copy`),
  ...each(
    "find findIndex indexOf",
    (name) =>
      `nk has no \`${name}\`: search with a loop in a function, as in \`for (const i of 0..xs.length) if (xs[i] == x) return i;\``,
  ),
  ...each(
    "entries enumerate keys",
    (name) => `nk has no \`${name}\`: loop with \`for (const i of 0..xs.length)\`, or \`xs.forEach((x, i) => …)\``,
  ),
  ...each("flatMap zip erf gamma", (name) => `nk has no \`${name}\`: write it as a function of your own`),
  ...each(
    "shift unshift splice",
    () =>
      "a list changes only at its end, with `push` and `pop`: for a queue, keep the index of its front; or assign it a slice or a `filter`",
  ),
  ...each(
    "random rand randn",
    () =>
      'nk functions have no hidden state: import `seeded` and `uniform` from "std/random", or pass random numbers in',
  ),
  ...each("console printf println", () => 'to log values, write `print("hit", i, p);`'),
  [
    "this",
    "a struct has no methods: write a `fn` that takes it first, as in `fn area(c: Circle)`, and call `c.area()`",
  ],
  ["Math", "math functions and constants stand alone, as in `sqrt(x)` and `PI`"],
  ["at", "declare it, or import it; for `xs.at(-1)`, write `xs[xs.length - 1]`"],
  ["fmod", "write `a % b`, or `mod(a, b)` for the sign of `b`"],
  ["len", "write `xs.length` for a count, or `length(v)` for a norm"],
  ["norm", "write `length(v)` for a norm, or `normalize(v)` for a unit vector"],
  ["fill", "assign one value to the whole, as in `xs = 0;`"],
  ...each("charCodeAt codePointAt", () => 'index the string: `"0"[0]` is 48'),
  ["assert", "`assert(…);` is a statement, and gives no value: make it one of its own, or use a `match` statement"],
  ["reverse", "nk has no `reverse`: write `reversed(xs)`, and to change `xs`, assign that to it"],
  ["concat", "to add one sequence to a list, write `for (const y of ys) xs.push(y);`"],
  ...each("set copyWithin", () => "assign to a slice, as in `xs[at..at + ys.length] = ys;`"),
  ["Number", "convert with `f64(…)`; for a bound on every number, write `Infinity`"],
  ["imul", "`*` on integers already wraps at 32 bits"],
]);

function each(names: string, hintFor: (name: string) => string): [string, string][] {
  return names.split(" ").map((name) => [name, hintFor(name)]);
}

export const ADVICE_FOR_CHARACTER = 'a string is no number: for the code of a character, index it, as in `"0"[0]`';
