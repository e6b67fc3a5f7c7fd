/** Loads and stores, whose addresses are already computed. */
import {
  storedScalar,
  type Access,
  type Body,
  type Operand,
  type Statement,
  type StatementOf,
  type Typed,
} from "../../ir/ir.ts";
import { BYTES } from "../../typed/types.ts";
import type { FunctionContext } from "./context.ts";
import { bytesInLane, constant, int, op, wasmType, type Node } from "./tree.ts";

const NARROW_LOADS = { u8: "load8_u", i8: "load8_s", u16: "load16_u", i16: "load16_s", bool: "load8_u" };

export function translateLoad(context: FunctionContext, access: Access, result: Typed): Node {
  const at = addresser(context, access);
  const scalar = storedScalar(access);
  if (!result.lanes) {
    const name = scalar in NARROW_LOADS ? NARROW_LOADS[scalar as keyof typeof NARROW_LOADS] : "load";
    const loaded = op(`${wasmType(result)}.${name}`, ...at(0));
    return scalar === "bool" ? op("i32.ne", loaded, int(0)) : loaded;
  }
  if (access.run?.count === result.lanes) return op("v128.load", ...at(0));
  return piecesOf(access, result).reduce(
    (vector, { start, size }) =>
      start === 0 && size >= 4
        ? op(`v128.load${8 * size}_zero`, ...at(0))
        : op(`v128.load${8 * size}_lane`, ...at(start, start / size), vector),
    constant(result, 0),
  );
}

type Load = StatementOf<"load">;

/** Finds each `vector` or `splat` whose lanes are all loaded for it alone, with no store or branch since. Those loads can fill the lanes. */
export function gathersIn(body: Body, uses: ReadonlyMap<Operand, number>): Map<Statement, Load[]> {
  const gathers = new Map<Statement, Load[]>();
  const fresh = new Map<Operand, Load>();
  for (const statement of body) {
    if (statement.kind === "load") {
      if (uses.get(statement.result) === 1 && BYTES[storedScalar(statement.access)] >= 4)
        fresh.set(statement.result, statement);
    } else if (statement.kind !== "compute") fresh.clear();
    else if (
      (statement.operation === "vector" || statement.operation === "splat") &&
      statement.operands.every((operand) => fresh.has(operand))
    ) {
      gathers.set(
        statement,
        statement.operands.map((operand) => fresh.get(operand)!),
      );
    }
  }
  return gathers;
}

/** V8 keeps a register for each offset that a load of one lane has, so offsets that differ go in the addresses. */
export function translateGather(context: FunctionContext, loads: readonly Load[], result: Typed): Node {
  const bits = 8 * bytesInLane(result);
  const places = loads.map(({ access }) => placeOf(context, access));
  if (places.length === 1) return op(`v128.load${bits}_splat`, `offset=${places[0].offset}`, places[0].address);
  const shared = places.every(({ offset }) => offset === places[0].offset) ? places[0].offset : 0;
  const [first, ...rest] = places.map(({ address, offset }) =>
    offset === shared ? address : op("i32.add", address, int(offset)),
  );
  return rest.reduce(
    (vector, address, place) => op(`v128.load${bits}_lane`, `offset=${shared}`, place + 1, address, vector),
    op(`v128.load${bits}_zero`, `offset=${shared}`, first),
  );
}

export function translateStore(context: FunctionContext, access: Access, value: Operand): Node[] {
  const at = addresser(context, access);
  const stored = context.read(value);
  const bytes = BYTES[storedScalar(access)];
  if (!value.lanes) return [op(`${wasmType(value)}.store${bytes < 4 ? 8 * bytes : ""}`, ...at(0), stored)];
  if (access.run?.count === value.lanes) return [op("v128.store", ...at(0), stored)];
  return piecesOf(access, value).map(({ start, size }) =>
    op(`v128.store${8 * size}_lane`, ...at(start, start / size), stored),
  );
}

/** Gives the immediates and the address of an instruction that works `shift` bytes into an access. */
function addresser(
  context: FunctionContext,
  access: Access,
): (shift: number, lane?: number) => (string | number | Node)[] {
  const { address, offset } = placeOf(context, access);
  return (shift, lane) => [`offset=${offset + shift}`, ...(lane === undefined ? [] : [lane]), address];
}

/** A load whose guard fails reads the heap's margin. */
function placeOf(context: FunctionContext, { indices: [index], run }: Access): { address: Node; offset: number } {
  if (!run?.isAddressed || run.offset.kind !== "literal") throw new Error("an access has no address");
  const { offset, guard } = run;
  const isUnguarded = guard.kind === "literal" && guard.value === 1;
  const address = isUnguarded ? context.read(index) : op("select", context.read(index), int(0), context.read(guard));
  return { address, offset: offset.value };
}

/** Splits less than a register's bytes into powers of two. */
function piecesOf({ run }: Access, vector: Typed): { start: number; size: number }[] {
  const bytes = (run?.count ?? 1) * bytesInLane(vector);
  return [8, 4, 2, 1].filter((size) => bytes & size).map((size) => ({ start: bytes & -(2 * size), size }));
}
