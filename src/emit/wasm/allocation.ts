/**
 * Scratch space, which is a stack between `$top` and `$end`. Where it runs out, `$full` tells the dispatcher how much
 * was wanted and does not return.
 */
import type { Body, Operand, StatementOf, Value } from "../../ir/ir.ts";
import { someStatement } from "../../ir/walk.ts";
import { bytesOf } from "../../optimize/vectorize/addresses.ts";
import { allocatesUnreserved } from "../../optimize/vectorize/scratch.ts";
import { writeSimple } from "./simple.ts";
import { define, read, scalarOf, type Target } from "./target.ts";
import { constant, op } from "./writer.ts";

type Allocate = StatementOf<"allocate">;

/** Sizes are doubles, which cannot wrap. */
export const TAKE_FUNCTION = [
  "(func $take (param $bytes f64) (result i32)",
  "  (local $at i32) (local $wanted f64)",
  "  (local.set $at (global.get $top))",
  "  (local.set $wanted (f64.add (f64.convert_i32_u (local.get $at)) (local.get $bytes)))",
  "  (if (f64.gt (local.get $wanted) (f64.convert_i32_u (global.get $end))) (then (call $full (local.get $wanted))))",
  "  (global.set $top (i32.trunc_sat_f64_u (local.get $wanted)))",
  "  (local.get $at)",
  ")",
];

/** Sets room aside for an allocation whose size is known on entry: within a shared loop, once for each thread. */
export function reserve(target: Target, allocate: Allocate, written: Set<Value>): void {
  const compute = (operand: Operand): void => {
    const definition = operand.kind === "value" && !written.has(operand) && target.facts.definitions.get(operand);
    if (!definition || definition.kind !== "compute") return;
    written.add(definition.result);
    definition.operands.forEach(compute);
    writeSimple(target, definition);
  };
  allocate.extents.forEach(compute);
  const isShared = someStatement([...target.binary.kernel.shared.keys()], (statement) => statement === allocate);
  const bytes = bytesFor(target, allocate);
  const all = isShared ? op("f64.mul", bytes, "(f64.convert_i32_u (local.get $threads))") : bytes;
  target.code.set(define(target, allocate, "i32", `${allocate.buffer.name}.room`), op("call $take", all));
}

export function writeAllocate(target: Target, allocate: Allocate): void {
  const { buffer } = allocate;
  const bytes = bytesFor(target, allocate);
  let start = op("call $take", bytes);
  if (target.binary.kernel.scratch.reserved.has(allocate)) {
    start = read(target, allocate, "i32", `${buffer.name}.room`);
    if (target.thread) start = op("i32.add", start, op("i32.mul", target.thread, op("i32.trunc_sat_f64_u", bytes)));
  }
  target.code.set(define(target, buffer, "i32", buffer.name), start);
}

/** Whole cache lines, so that no two threads share one. A size that TypeScript refuses is made too large to take. */
function bytesFor(target: Target, { buffer, extents, stride }: Allocate): string {
  const sizes = extents.map((extent) =>
    op("f64.max", op("f64.convert_i32_s", scalarOf(target, extent)), constant("f64", 0)),
  );
  const scalars = target.code.hold(
    "f64",
    sizes.reduce((a, b) => op("f64.mul", a, b), constant("f64", stride)),
    "scalars",
  );
  const lines = op("f64.ceil", op("f64.mul", scalars, constant("f64", bytesOf(buffer) / 64)));
  return op(
    "select",
    op("f64.mul", lines, constant("f64", 64)),
    constant("f64", 2 ** 32),
    op("f64.lt", scalars, constant("f64", 2 ** 31)),
  );
}

/** If `body` takes scratch space, notes the top now, and gives a function that frees all taken since. */
export function markTop({ code, binary }: Target, body: Body): () => void {
  const { scratch, functions } = binary.kernel;
  const all = functions.map(({ facts }) => facts.fn);
  if (!someStatement(body, (statement) => allocatesUnreserved(statement, scratch.reserved, all))) return () => {};
  const mark = code.hold("i32", "(global.get $top)", "mark");
  return () => code.line(op("global.set $top", mark));
}
