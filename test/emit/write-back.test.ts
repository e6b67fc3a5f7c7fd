/** What a function writes reaches the caller, whatever its last statement is and whatever arrays the caller passed. */
import { expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";

const source = `
struct Tally { counts: f64[17] }
struct Cell { value: f64, hits: i32 }

@noinline kernel bump(mut a: f64[17]): f64 { a[0] += 1; return a[0]; }
@noinline kernel bumpAll(mut xs: f64[]): f64 { xs += 1; return xs[0]; }
@noinline kernel hit(mut cells: Cell[17]): i32 { cells[3].hits++; return cells[3].hits; }

kernel spread(mut seen: i32[64], i: i32): i32 {
  if (i < 0 || i >= 64 || seen[i] != 0) return 0;
  seen[i] = 1;
  return 1 + spread(seen, i - 1) + spread(seen, i + 1);
}

export kernel bumped(mut a: f64[17]): f64 = bump(a);
export kernel flood(mut seen: i32[64], i: i32): i32 = spread(seen, i);
export kernel tallied(mut tally: Tally): f64 = bump(tally.counts);
export kernel hitOnce(mut cells: Cell[17]): i32 = hit(cells);
export kernel intoOut(mut a: f64[17]): f64[1] = [bump(a)];
export kernel intoMut(mut a: f64[17], mut last: f64[1]) { last[0] = bump(a); }
export kernel intoOptional(mut xs: f64[], mut last: f64[1]?) {
  const first = bumpAll(xs);
  if (last != null) last[0] = first;
}
export kernel cleared(mut a: f64[17], before: f32[]): f64 {
  a = 0;
  return before[0];
}
`;

const zeros = (length) => Array(length).fill(0);

inEveryStyle(source, {
  "a returned call writes to a large array of any class"({ bumped, flood }) {
    for (const a of [zeros(17), new Float32Array(17), new Float64Array(17)]) expect([bumped(a), a[0]]).toEqual([1, 1]);
    const seen = zeros(64);
    expect([flood(seen, 3), seen]).toEqual([64, Array(64).fill(1)]);
  },
  "and to one in a struct, or of structs"({ tallied, hitOnce }) {
    const tally = { counts: zeros(17) };
    expect([tallied(tally), tally.counts[0]]).toEqual([1, 1]);
    const cells = zeros(17).map(() => ({ value: 0, hits: 4 }));
    expect([hitOnce(cells), cells[3].hits]).toEqual([5, 5]);
  },
  "so does a call whose value goes to out, or to another mut parameter"({ intoOut, intoMut }) {
    const [a, last] = [zeros(17), [0]];
    expect([intoOut(a), a[0]]).toEqual([[1], 1]);
    intoMut(a, last);
    expect([last, a[0]]).toEqual([[2], 2]);
  },
  "a call is made even if the optional that takes its value is absent"({ intoOptional }) {
    const xs = Float64Array.of(1);
    intoOptional(xs, null);
    expect(xs[0]).toBe(2);
  },
  "a result is read before an array is copied back over its source"({ cleared }) {
    const shared = new Float32Array(17).fill(7);
    expect([cleared(shared, shared), shared[0]]).toEqual([7, 0]);
  },
});
