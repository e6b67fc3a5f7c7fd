/** Hints for a name that is not known: what another language calls it, or what it may be a slip for. */

const TYPE_HABITS = new Map([
  ["number", "write `f64`, or `i32` for a whole number"],
  ["double", "write `f64`"],
  ["float", "write `f32` or `f64`"],
  ["int", "write `i32`"],
  ["long", "integers have 32 bits: write `i32`, or `f64` for whole numbers up to 2^53"],
  ["i64", "integers have 32 bits: write `i32`, or `f64` for whole numbers up to 2^53"],
  ["uint", "write `u32`"],
  ["unsigned", "write `u32`"],
  ["size_t", "sizes are `i32`"],
  ["usize", "sizes are `i32`"],
  ["boolean", "write `bool`"],
  ["Array", "a buffer is written `f64[]`, and a fixed array `f64[3]`"],
  ["Float64Array", "write `f64[]`"],
  ["Float32Array", "write `f32[]`"],
  ["Int32Array", "write `i32[]`"],
  ["Uint32Array", "write `u32[]`"],
  ["Uint8Array", "write `u8[]`"],
  ["Uint8ClampedArray", "write `u8[]`"],
  ["ImageData", "write `rgba8[,]`"],
  ...[2, 3, 4].flatMap((size): [string, string][] => [
    [`ivec${size}`, `write \`vec${size}i\``],
    [`uvec${size}`, `write \`vec${size}u\``],
    [`dvec${size}`, `write \`vec${size}\``],
    [`bvec${size}`, `write \`bool[${size}]\``],
    [`float${size}`, `write \`vec${size}f\``],
  ]),
]);

const VALUE_HABITS = new Map([
  ["Math", "math functions and constants stand alone, as in `sqrt(x)` and `PI`"],
  ["undefined", "write `null`"],
  ["NULL", "write `null`"],
  ["nullptr", "write `null`"],
  ["M_PI", "write `PI`"],
  ["lerp", "write `mix(a, b, t)`"],
  ["fabs", "write `abs`"],
  ["fmod", "write `a % b`, or `mod(a, b)` for the sign of `b`"],
  ["hypot", "write `length(vec2(x, y))`"],
  ["inversesqrt", "write `1 / sqrt(x)`"],
  ["len", "write `xs.length` for a count, or `length(v)` for a norm"],
  ["exp2", "write `2 ** x`"],
  ["fill", "assign one value to the whole, as in `xs = 0;`"],
  ["slice", "write `xs[a..b]`"],
  ["subarray", "write `xs[a..b]`"],
  ["imul", "`*` on integers already wraps at 32 bits"],
  ["fround", "write `f32(x)`"],
  ["saturate", "write `clamp(x, 0, 1)`"],
  ["random", "nk functions have no hidden state: pass random numbers in, or hash an index"],
  ["console", "nk has no input or output: return the value, or test it with `assert`"],
  ["some", "write `any`"],
  ["every", "write `all`"],
  ["push", "a buffer never changes its length: build one with `generate` or `map`"],
]);

export function hintForType(name: string, known: Iterable<string>): string | undefined {
  return TYPE_HABITS.get(name) ?? didYouMean(name, known);
}

export function hintForValue(name: string, known: Iterable<string>): string | undefined {
  if (/^(?:[A-Z]\w+)?Array$/.test(name)) return "make a buffer with `generate(n, i => 0.0)`";
  return VALUE_HABITS.get(name) ?? hintForType(name, known);
}

export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  let [best, least] = ["", Math.min(Math.floor(name.length / 3), 3) + 1];
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best ? `did you mean \`${best}\`?` : undefined;
}

const LONGEST_COMPARED = 64;

/** Insertions, deletions, replacements and swaps of neighbours each count as one. */
function editDistance(a: string, b: string): number {
  if (a.length > LONGEST_COMPARED) return Infinity;
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, replaced, isSwap ? rows[i - 2][j - 2] + 1 : Infinity));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
