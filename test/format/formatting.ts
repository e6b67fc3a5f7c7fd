import { expect } from "vitest";
import { format } from "../../src/tools/format/format.ts";
import type { FormatOptions } from "../../src/tools/format/options.ts";

export const fileOf = (text: string) => ({ path: "a.nk", name: "a.nk", text, library: false });

/** The formatted text, which must have no problem. */
export function formatted(text: string, options: Partial<FormatOptions> = {}): string {
  const result = format(fileOf(text), options);
  expect(result.problems.map(({ entry, details }) => ({ code: entry.code, ...details }))).toEqual([]);
  return result.text;
}

/** Every construct of the grammar, in few tokens. */
export const everyConstruct = `import { a, b as c, } from './m.nk'; import { d } from "d"; import {} from "e"; export { f as g } from "f";
@soa export struct P<T: float, const N,> { at: T[N], grid: f32[,,]? = null, f: ((f64, v: A<B<1>>) => f64)[2], };
type Q<T>= mat<N * 2, (N + 1), T? ?>;
const K: f64[2][2] = [[1, .5], [- -2, 0XF]] / 2;
@simd @fast
export kernel k(mut out: f32[], const n: i32 = 1,) {
  let [x, , _, ,] = v, { p, q: [r] }: S = S { p, q: 1, };;
  if (a) b++; else if ((c)) { --d.e; } else {}
  for (let i = 0, j = 1; i < j; i++, j -= 1,) continue;
  for (;;) break;
  mut row = g[.., y], { z } = g[1.., ..n - 1, (a).. .5][..]; for (mut c of row) c++;
  for (const e of 0.. .5) while (!e) { {} out[e, 1] **= -(e + 1) ** 2; }
  assert(a && b || c, "why",);
  xs.map((x) => x ? 1 .f : y ? null : true).filter((_, i: i32) => { return; }).z.sum(_, () => [a], w => w);
  let z: i32[4], o = { ...o?.a?.[0]?.(1), b: - --z[i++] }, m = mat<N / 2, 2>(1);
  do { assert(z, "why", 1, z); } while (c); do i--; while (c);
  return (a * b + f());
}
enum T: u8 { A, B = 1 + 2, } @layout(c) struct L { a: T } enum S { A { r: f64, }, B }
fn m(s: S) { match (s) { S.A { r: [x] } | B => { f(); }, 1 | (2) => x += 1, 3 => if (a) {} 4 => return, _ => break }
  return match (s) { A { r } => S.A { r }, _ => 1 }; }
fn operator/(a: P, b: P): P = a ?? P {};
`;
