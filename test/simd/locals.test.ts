import compile from "watr/compile";
import parse from "watr/parse";
import { describe, expect, it } from "vitest";
import { shareLocals } from "../../src/emit/wasm/share-locals.ts";

/** What a function with the locals `$a`, `$b` and `$c` gives for `$n` = 3, and how many of them it keeps. */
function shared(body) {
  const locals = "(local $a i32) (local $b i32) (local $c i32)";
  const module = shareLocals(parse(`(module (func (export "f") (param $n i32) (result i32) ${locals} ${body}))`));
  const { f } = new WebAssembly.Instance(new WebAssembly.Module(compile(module))).exports;
  return { result: f(3), locals: module[1].filter(([instruction]) => instruction === "local").length };
}

describe("locals", () => {
  it("are one where each is dead before the next is set", () => {
    const body = `(local.set $a (i32.mul (local.get $n) (i32.const 2)))
      (local.set $b (i32.add (local.get $a) (i32.const 1)))
      (local.set $c (i32.mul (local.get $b) (local.get $b)))
      (local.get $c)`;
    expect(shared(body)).toEqual({ result: 49, locals: 1 });
  });

  it("live to the end of a loop that reads them", () => {
    const body = `(local.set $a (i32.const 10))
      (local.set $c (i32.const 0))
      (loop $again
        (local.set $c (i32.add (local.get $c) (local.get $a)))
        (local.set $b (i32.sub (local.get $n) (i32.const 1)))
        (local.set $n (local.get $b))
        (br_if $again (local.get $n)))
      (local.get $c)`;
    expect(shared(body)).toEqual({ result: 30, locals: 3 });
  });

  it("still start as zero where they may be read before they are set", () => {
    const body = `(local.set $a (i32.const 7))
      (local.set $n (i32.add (local.get $n) (local.get $a)))
      (if (i32.eqz (local.get $n)) (then (local.set $b (i32.const 5))))
      (i32.add (local.get $n) (i32.add (local.get $b) (local.get $c)))`;
    expect(shared(body)).toEqual({ result: 10, locals: 3 });
  });
});
