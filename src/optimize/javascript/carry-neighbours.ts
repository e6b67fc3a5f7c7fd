/**
 * Keeps what a sliding window has read in variables, so that each iteration loads only the column that is new.
 *
 *     for (x of a..b) use(xs[x - 1], xs[x], xs[x + 1])
 *       →   if (a < b) { p = xs[a - 1]; q = xs[a]; for (x of a..b) { r = xs[x + 1]; use(p, q, r); p = q; q = r } }
 */
import {
  newValue,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
  type StatementOf,
  type Variable,
} from "../../ir/ir.ts";
import { createNamer, definitionsIn, splitOffset } from "../analysis/definitions.ts";
import { effectsOf } from "../analysis/effects.ts";
import { exitsEarly, type For } from "../analysis/loops.ts";
import { createBuilder, ifThen } from "../builder.ts";
import { rewriteStatements, withBody } from "../rewrite.ts";

/** Enough for a 7×7 window. Even where they spill, moving them costs less than the loads did. */
const CARRIED = 48;

interface Tap {
  readonly load: StatementOf<"load">;
  readonly offset: number;
}

export function carryNeighbours(fn: IrFunction): IrFunction {
  return withBody(
    fn,
    rewriteStatements(fn.body, (statement) => (statement.kind === "for" ? carryIn(statement) : undefined)),
  );
}

function carryIn(loop: For): Body | undefined {
  const { loops, throws } = effectsOf(loop.body);
  if (loops || throws || loop.hints.cold || loop.step !== 1 || exitsEarly(loop)) return undefined;
  const pairs = rowsOf(loop)
    .flatMap((row) => row.slice(1).map((next, at) => [row[at], next] as const))
    .filter(([tap, next]) => next.offset === tap.offset + 1);
  if (pairs.length === 0 || pairs.length > CARRIED) return undefined;

  const { span } = loop;
  const before = createBuilder(span, new Map());
  const reads = new Map<Statement, Statement>();
  const shifts: Statement[] = [];
  for (const [{ load, offset }, next] of pairs) {
    const { result, access } = load;
    const variable: Variable = { type: result.type, name: result.name ?? "tap" };
    const initial = newValue(result.type);
    const indices = access.indices.with(0, before.compute("add", loop.start, offset));
    before.statements.push(
      { ...load, result: initial, access: { ...access, indices } },
      { kind: "declare", span, variable, initial },
    );
    reads.set(load, { kind: "get", span: load.span, result, variable });
    shifts.push({ kind: "set", span, variable, value: next.load.result });
  }
  const body = [...loop.body.map((statement) => reads.get(statement) ?? statement), ...shifts];
  const guard = createBuilder(span, new Map());
  const runs = guard.compute("less", loop.start, loop.end);
  return [...guard.statements, ifThen(span, runs, [...before.statements, { ...loop, body }])];
}

/** The loads that every iteration does at a fixed distance from its index, by row and from left to right. */
function rowsOf(loop: For): Tap[][] {
  const inside = definitionsIn([loop]);
  const { stores } = effectsOf(loop.body);
  const nameOf = createNamer();
  const buffers: unknown[] = [];
  const rows = new Map<string, Tap[]>();
  for (const load of loop.body) {
    if (load.kind !== "load" || stores.has(load.access.buffer)) continue;
    const { buffer, indices, extents, field, stride } = load.access;
    const { base, offset } = splitOffset(inside, indices[0]);
    const fixed: Operand[] = [...indices.slice(1), ...extents, field];
    if (base !== loop.index || fixed.some((operand) => inside.has(operand))) continue;
    if (!buffers.includes(buffer)) buffers.push(buffer);
    const key = [buffers.indexOf(buffer), stride, load.result.type, ...fixed.map(nameOf)].join();
    rows.set(key, [...(rows.get(key) ?? []), { load, offset }]);
  }
  return [...rows.values()].map((row) => row.toSorted((a, b) => a.offset - b.offset));
}
