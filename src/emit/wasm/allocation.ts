/**
 * Scratch space, which is a stack between `$top` and `$end`. Where it runs out, `$full` tells the dispatcher how much
 * was wanted and does not return.
 *
 * A buffer that grows must outlive the iteration that grows it, so its room comes off the other end, by lowering `$end`.
 */
import { takesScratch } from "../../analysis/allocation.ts";
import { newValue, ZERO, type Body, type IrBuffer, type Statement, type StatementOf } from "../../ir/ir.ts";
import { someStatement } from "../../ir/walk.ts";
import { webassembly } from "../../target/webassembly.ts";
import { BYTES } from "../../typed/types.ts";
import type { FunctionContext } from "./context.ts";
import { get, int, op, set, when, type Node } from "./tree.ts";

export const CACHE_LINE = webassembly.cacheLineBytes;

/** The bytes before a room that has grown. They keep it aligned. */
const HEADER = 64;

const top = op("global.get", "$top");

const end = op("global.get", "$end");

/** What buffers that grow have taken. The margin still holds the end that the call began with. */
const grownBytes = op("f64.sub", op("f64.load", int(BYTES.f64)), op("f64.convert_i32_u", end));

/** Gives the address of `$bytes` off the top. Sizes are doubles, which cannot wrap. */
export const TAKE_FUNCTION = op(
  "func",
  "$take",
  op("param", "$bytes", "f64"),
  op("result", "i32"),
  op("local", "$wanted", "f64"),
  set("$wanted", op("f64.add", op("f64.convert_i32_u", top), get("$bytes"))),
  when(op("f64.gt", get("$wanted"), op("f64.convert_i32_u", end)), [
    op("call", "$full", op("f64.add", get("$wanted"), grownBytes)),
  ]),
  top,
  op("global.set", "$top", op("i32.trunc_sat_f64_u", get("$wanted"))),
);

/**
 * Gives room for `$scalars` numbers, and moves `$kept` bytes there. That is the buffer's last `$room` if it is large
 * enough. The two doubles before a room hold its bytes, and how many numbers were last asked for.
 */
export const GROW_FUNCTION = op(
  "func",
  "$grow",
  ...["$room", "$from", "$kept"].map((name) => op("param", name, "i32")),
  ...["$bytes", "$scalars"].map((name) => op("param", name, "f64")),
  op("result", "i32"),
  when(op("select", op("f64.gt", get("$bytes"), op("f64.load", beforeRoom(2, true))), int(1), get("$room")), [
    op("global.set", "$top", op("call", "$take", op("f64.add", get("$bytes"), op("f64.const", HEADER)))),
    set("$room", op("i32.sub", end, op("i32.trunc_sat_f64_u", get("$bytes")))),
    op("global.set", "$end", op("i32.sub", get("$room"), int(HEADER))),
    op("f64.store", beforeRoom(2), get("$bytes")),
    // The caller may be handed all of it, padding and spare room too.
    op("memory.fill", get("$room"), int(0), op("i32.trunc_sat_f64_u", get("$bytes"))),
  ]),
  op("f64.store", beforeRoom(1), get("$scalars")),
  when(op("i32.ne", get("$room"), get("$from")), [op("memory.copy", get("$room"), get("$from"), get("$kept"))]),
  get("$room"),
);

function beforeRoom(doubles: number, mayBeMissing = false): Node {
  const address = op("i32.sub", get("$room"), int(doubles * BYTES.f64));
  return mayBeMissing ? op("select", address, int(0), get("$room")) : address;
}

function translateGrowth(context: FunctionContext, allocate: StatementOf<"allocate">): Node {
  const { buffer, extents, stride, keeps = ZERO } = allocate;
  const room = context.roomOf(buffer);
  const kept = op("i32.mul", context.read(keeps), int(stride * BYTES[buffer.scalar]));
  const scalars = extents.reduce(
    (product, extent) => op("f64.mul", product, op("f64.convert_i32_u", context.read(extent))),
    op("f64.const", stride),
  );
  const moved = op("call", "$grow", get(room), context.addressOf(buffer), kept, bytesOf(buffer, scalars), scalars);
  const grown = set(context.localOf(buffer), op("local.tee", room, moved));
  if (!buffer.hasViews || buffer.role === "scratch") return grown;
  // The caller gets these bytes whole, and nothing else would clear their padding.
  const rest = op("i32.sub", op("i32.trunc_sat_f64_u", scalars), kept);
  return op("block", grown, op("memory.fill", op("i32.add", get(room), kept), int(0), rest));
}

/** Where a list that was passed in has been moved to, or 0. */
export function movedAddress(address: Node): Node {
  return op("select", address, int(0), op("i32.gt_u", address, end));
}

/** A function that gives back no buffer that has grown frees, as it returns, all that it has grown. */
export function growthMarks(context: FunctionContext): { mark: Node[]; free: Node[] } {
  const { body, bufferResults } = context.fn;
  if (!someStatement(body, isGrowth) || bufferResults.some(({ grows }) => grows)) return { mark: [], free: [] };
  const local = context.localOf(newValue("i32", "end"));
  return { mark: [set(local, end)], free: [op("global.set", "$end", get(local))] };
}

export function isGrowth(statement: Statement): boolean {
  return statement.kind === "allocate" && statement.buffer.grows === true;
}

export function translateAllocate(context: FunctionContext, allocate: StatementOf<"allocate">): Node {
  const { buffer, room, perThread } = allocate;
  if (buffer.grows) return translateGrowth(context, allocate);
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
  const sizes = extents.map((extent) => op("f64.max", op("f64.convert_i32_s", context.read(extent)), double(0)));
  return bytesOf(
    buffer,
    sizes.reduce((a, b) => op("f64.mul", a, b), double(stride)),
  );
}

function double(value: number): Node {
  return op("f64.const", value);
}

function bytesOf(buffer: IrBuffer, scalars: Node): Node {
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
