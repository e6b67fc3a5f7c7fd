/** Promise 1: fusing and inlining never let a later write change a value. */
import { describe, expect, it } from "vitest";
import { inEveryStyle, structureOf } from "../support/harness.ts";
import { same } from "../support/numbers.ts";

const source = `
struct Body { pos: f64, acc: f64 }
struct Voice { history: f64[20], gain: f64 }
@soa struct Mixed { id: i32, pos: vec2 }

export kernel double(mut xs: f64[]) { xs = xs * 2; }
export kernel shiftLeft(mut xs: f64[]) { xs[0..xs.length - 1] = xs[1..xs.length]; }
export kernel shiftRight(mut xs: f64[]) { xs[1..xs.length] = xs[0..xs.length - 1]; }
export kernel reverse(mut xs: f64[]) { xs = generate(xs.length, i => xs[xs.length - 1 - i]); }
export kernel byFirst(mut xs: f64[]) { xs = xs.map(x => x / xs[0]); }
export kernel centre(mut xs: f64[]) { xs -= sum(xs) / xs.length; }
export kernel swap(mut a: f64[], mut b: f64[]) { const old = a; a = b; b = old; }
export kernel asOnEntry(mut xs: f64[]): f64 {
  let total = 0.0;
  for (const x of xs) { xs = 0; total += x; }
  return total;
}
export kernel otherField(mut bodies: Body[]) {
  let i = 0;
  for (const body of bodies) { bodies[bodies.length - 1 - i].acc = body.pos; i++; }
}
export fn capturedLet(xs: f64[]): f64 {
  let k = 2.0;
  const scaled = xs.map(x => x * k);
  k = 100;
  return sum(scaled);
}
export fn filteredOnEntry(xs: f64[]): i32 {
  let floor = 0.0;
  let count = 0;
  for (const x of xs.filter(x => x > floor)) { floor = x; count++; }
  return count;
}
kernel addInto(mut to: f64[], from: f64[]) { for (const i of 0..to.length) to[i] += from[0]; }
export kernel passedTwice(mut xs: f64[]) { addInto(xs, xs); }
@noinline kernel addApart(mut to: f64[], from: f64[]) { for (const i of 0..to.length) to[i] += from[0]; }
export kernel passedTwiceToCall(mut xs: f64[]) { addApart(xs, xs); }

kernel exchange(mut a: f64, mut b: f64) { const old = a; a = b; b = old; }
export kernel exchangeAt(mut xs: f64[], i: i32, j: i32) { exchange(xs[i], xs[j]); }
export fn exchangeLanes(v: vec3, i: i32, j: i32): vec3 { let w = v; exchange(w[i], w[j]); return w; }
export kernel swapSlices(mut xs: f64[], at: i32) { swap(xs[0..2], xs[at..at + 2]); }

export kernel age(mut voices: Voice[], x: f64) {
  for (const i of 0..voices.length) {
    voices[i].history[1..20] = voices[i].history[0..19];
    voices[i].history[0] = x * voices[i].gain;
  }
}
export kernel shiftVoices(mut voices: Voice[]) { voices = voices.map((_, i) => voices[max(i - 1, 0)]); }
export kernel lastHistory(mut voices: Voice[]): f64 {
  let last = 0.0;
  for (const voice of voices) { last = voice.history[0]; voices[voices.length - 1].history[0] = 9; }
  return last;
}
export fn mixedScratch(n: i32, k: i32): f64 {
  let all = generate(n, i => generate(20, j => Mixed { id: i, pos: vec2(j, 1) }));
  all[1][k].pos.y = 50;
  return all.map(row => row.map(m => m.id + m.pos.x * m.pos.y).sum()).sum();
}
export fn earlierCopy(xs: f64[]): f64[] { let now = xs * 2; const before = now; now[0] = 50; return before; }
struct Pair { before: f64[20], now: f64[20] }
export fn bothCopies(x: f64): Pair {
  let now = generate(20, i => x);
  const before = now;
  now[0] = 50;
  return Pair { before, now };
}
kernel bump(mut xs: f64[]): i32 { xs[0] += 10; return 0; }
export kernel indexWrites(mut xs: f64[]): f64 { return xs[bump(xs)]; }
export kernel sliceWrites(mut xs: f64[]): f64 { return xs[bump(xs)..2].sum(); }
export fn lambdaIndexWrites(v: vec3): f64 {
  let w = v;
  const first = () => { w.x = 50; return 0; };
  return w[first()];
}
export fn either(a: f64[], b: f64[]?, flag: bool): f64[] {
  if (flag) return a * 2;
  return b ?? a;
}`;

const after = (run, numbers, ...rest) => {
  const xs = Float64Array.from(numbers);
  run(xs, ...rest);
  return xs;
};

inEveryStyle(source, {
  "an assignment reads its whole right side first"(m) {
    same(after(m.double, [1, 2, 3]), [2, 4, 6]);
    same(after(m.shiftLeft, [1, 2, 3]), [2, 3, 3]);
    same(after(m.shiftRight, [1, 2, 3]), [1, 1, 2]);
    same(after(m.reverse, [1, 2, 3, 4]), [4, 3, 2, 1]);
    same(after(m.byFirst, [2, 4, 6]), [1, 2, 3]);
    same(after(m.centre, [1, 2, 6]), [-2, -1, 3]);
    const other = Float64Array.of(3, 4);
    same([...after(m.swap, [1, 2], other), ...other], [3, 4, 1, 2]);
  },
  "a loop reads its sequence as it was on entry"(m) {
    same(m.asOnEntry(Float64Array.of(1, 2, 3)), 6);
    same(after(m.otherField, [1, 0, 2, 0]), [1, 2, 2, 1]);
    same(m.filteredOnEntry(Float64Array.of(3, 2, 1, -1)), 3);
  },
  "a lazy buffer keeps the variables that it captured"(m) {
    same(m.capturedLet(Float64Array.of(1, 2)), 6);
  },
  "a plain argument keeps its contents beside a mut one"(m) {
    same(after(m.passedTwice, [1, 2, 3]), [2, 3, 4]);
    same(after(m.passedTwiceToCall, [1, 2, 3]), [2, 3, 4]);
  },
  "mut arguments throw only where they really overlap"(m) {
    same(after(m.exchangeAt, [1, 2, 3], 0, 2), [3, 2, 1]);
    same(m.exchangeLanes([1, 2, 3], 0, 1), [2, 1, 3]);
    same(after(m.swapSlices, [1, 2, 3, 4], 2), [3, 4, 1, 2]);
    expect(() => after(m.exchangeAt, [1, 2], 1, 1)).toThrow(RangeError);
    expect(() => m.exchangeLanes([1, 2, 3], 2, 2)).toThrow(RangeError);
    expect(() => after(m.swapSlices, [1, 2, 3, 4], 1)).toThrow(RangeError);
  },
  "large arrays inside elements"(m) {
    const history = Array.from({ length: 20 }, (_, i) => i);
    same(after(m.age, [...history, 2], 50), [100, ...history.slice(0, 19), 2]);
    const voices = (...values) => values.flatMap((value) => Array(21).fill(value));
    same(after(m.shiftVoices, voices(1, 2, 3)), voices(1, 1, 2));
    same(m.lastHistory(Float64Array.from(voices(1, 2))), 2);
    same(m.mixedScratch(3, 4), 20 * (0 + 1 + 2) + 3 * 190 + 4 * 49);
  },
  "a result keeps the contents that it had when it was named"(m) {
    same(m.earlierCopy(Float64Array.of(1, 2)), [2, 4]);
    const { before, now } = m.bothCopies(1);
    same([before[0], now[0]], [1, 50]);
  },
  "what is indexed is evaluated before its index"(m) {
    same(m.indexWrites(Float64Array.of(1, 2)), 1);
    same(m.sliceWrites(Float64Array.of(1, 2)), 3);
    same(m.lambdaIndexWrites([1, 2, 3]), 1);
  },
  "a buffer chosen at run time"(m) {
    const [a, b] = [Float64Array.of(1, 2), Float64Array.of(7)];
    same([...m.either(a, b, true), ...m.either(a, b, false), ...m.either(a, null, false)], [2, 4, 7, 1, 2]);
  },
});

describe("copies", () => {
  it.each(["double", "shiftLeft", "centre", "otherField"])("%s makes none", (name) => {
    expect(structureOf(source, name).allocations).toBe(0);
  });

  it.each(["shiftRight", "reverse", "swap"])("%s makes one", (name) => {
    expect(structureOf(source, name).allocations).toBe(1);
  });
});

describe("a local buffer that is returned", () => {
  const running = `export fn running(xs: f64[]): f64[] {
    let totals = xs * 1;
    for (const i of 1..xs.length) totals[i] = totals[i - 1] + xs[i] + xs[0];
    return totals;
  }`;

  it("is built in the result", () => {
    expect(structureOf(running, "running").allocations).toBe(1);
  });

  inEveryStyle(running, {
    "may go to an `out` that is also the input"(m) {
      const xs = Float64Array.of(1, 2, 3);
      same(m.running(xs, xs), [1, 4, 8]);
    },
  });
});
