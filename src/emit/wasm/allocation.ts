/**
 * Scratch space, which is a stack between `$top` and `$end`. Where it runs out, `$full` tells the dispatcher how much
 * was wanted and does not return.
 */
import { takesScratch } from "../../analysis/allocation.ts";
import { newValue, type Body, type StatementOf } from "../../ir/ir.ts";
import { someStatement } from "../../ir/walk.ts";
import { webassembly } from "../../target/webassembly.ts";
import { BYTES } from "../../typed/types.ts";
import type { FunctionContext } from "./context.ts";
import { get, op, set, when, type Node } from "./tree.ts";

export const CACHE_LINE = webassembly.cacheLineBytes;

const top = op("global.get", "$top");

/** Sizes are doubles, which cannot wrap. */
export const TAKE_FUNCTION = op(
  "func",
  "$take",
  op("param", "$bytes", "f64"),
  op("result", "i32"),
  op("local", "$wanted", "f64"),
  set("$wanted", op("f64.add", op("f64.convert_i32_u", top), get("$bytes"))),
  when(op("f64.gt", get("$wanted"), op("f64.convert_i32_u", op("global.get", "$end"))), [
    op("call", "$full", get("$wanted")),
  ]),
  top,
  op("global.set", "$top", op("i32.trunc_sat_f64_u", get("$wanted"))),
);

export function translateAllocate(context: FunctionContext, allocate: StatementOf<"allocate">): Node {
  const { buffer, room, perThread } = allocate;
  const bytes = bytesFor(context, allocate);
  const local = context.localOf(buffer);
  if (room && context.fn.isTask) {
    const [thread] = context.fn.parameters;
    return set(
      local,
      op("i32.add", context.addressOf(room), op("i32.mul", context.read(thread), op("i32.trunc_sat_f64_u", bytes))),
    );
  }
  if (room) return set(local, context.addressOf(room));
  const threads = op("f64.convert_i32_u", op("global.get", "$threads"));
  return set(local, op("call", "$take", perThread ? op("f64.mul", bytes, threads) : bytes));
}

/** Whole cache lines. A size that TypeScript refuses is made too large to take. */
function bytesFor(context: FunctionContext, { buffer, extents, stride }: StatementOf<"allocate">): Node {
  const double = (value: number): Node => op("f64.const", value);
  const sizes = extents.map((extent) => op("f64.max", op("f64.convert_i32_s", context.read(extent)), double(0)));
  const scalars = sizes.reduce((a, b) => op("f64.mul", a, b), double(stride));
  const lines = op("f64.ceil", op("f64.mul", scalars, double(BYTES[buffer.scalar] / CACHE_LINE)));
  return op(
    "select",
    op("f64.mul", lines, double(CACHE_LINE)),
    double(2 ** 32),
    op("f64.lt", scalars, double(2 ** 31)),
  );
}

/** If `body` takes scratch space, `mark` notes the top, and `free` gives back all that was taken since. */
export function scratchMarks(context: FunctionContext, body: Body): { mark: Node[]; free: Node[] } {
  if (!someStatement(body, (statement) => takesScratch(statement, context.binary.functions)))
    return { mark: [], free: [] };
  const local = context.localOf(newValue("i32", "mark"));
  return { mark: [set(local, top)], free: [op("global.set", "$top", get(local))] };
}
