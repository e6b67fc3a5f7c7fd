/**
 * Keeps what a sliding window has read in variables, so that each iteration loads only the column that is new.
 *
 *     for (x of a..b) use(xs[x - 1], xs[x], xs[x + 1])
 *       →   if (a < b) { p = xs[a - 1]; q = xs[a]; for (x of a..b) { r = xs[x + 1]; use(p, q, r); p = q; q = r } }
 */
import { effectsOf } from "../../analysis/effects.ts";
import { atom, factorOf, modularFormOf, substitute, type IndexForm } from "../../analysis/index-form.ts";
import { exitsEarly, invarianceIn, type For } from "../../analysis/loops.ts";
import { computeForm } from "../../analysis/ranges/conditions.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder, ifThen } from "../../ir/builder.ts";
import { createNamer } from "../../ir/definitions.ts";
import {
  newValue,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Statement,
  type StatementOf,
  type Variable,
} from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import type { PassContext } from "../pass.ts";

interface Tap {
  readonly load: StatementOf<"load">;
  /** Its first index, up to wrapping. */
  readonly position: IndexForm;
}

export function carryNeighbours(fn: IrFunction, context: PassContext): IrFunction {
  return rewriteWithFacts(fn, {
    loop: (loop, facts) => (loop.kind === "for" ? carryIn(loop, facts, context) : undefined),
  });
}

function carryIn(loop: For, facts: Facts, { targets, report }: PassContext): Body | undefined {
  const { loops, throws } = effectsOf(loop.body);
  if (loops || throws || loop.hints.cold || loop.step !== 1 || exitsEarly(loop)) return undefined;
  const pairs = rowsOf(loop, facts)
    .flatMap((row) => row.slice(1).map((next, at) => [row[at], next] as const))
    .filter(([tap, next]) => next.position.constant === tap.position.constant + 1);
  const floats = pairs.filter(([tap]) => !isInteger(tap.load.result.type));
  if (pairs.length === 0 || pairs.length > targets.javascript.carriedScalars) return undefined;
  // V8 would gain from more, but JavaScriptCore takes three times as long with the 20 floats of a 5×5 window.
  if (floats.length > targets.shared.registers) return undefined;
  report("hoisted", loop.span, `in TypeScript, ${pairs.length} of its reads are kept from the iteration before`);

  const { span } = loop;
  const before = new Builder({ span }, facts.definitions);
  const reads = new Map<Statement, Statement>();
  const shifts: Statement[] = [];
  for (const [{ load, position }, next] of pairs) {
    const { result, access } = load;
    const variable: Variable = { type: result.type, name: result.name ?? "tap" };
    const initial = newValue(result.type);
    const first = computeForm(substitute(position, loop.index, atom(loop.start)), facts, before, "i32");
    before.appendAll([
      { ...load, result: initial, access: { ...access, indices: access.indices.with(0, first) } },
      { kind: "declare", span, variable, initial },
    ]);
    reads.set(load, { kind: "get", span: load.span, result, variable });
    shifts.push({ kind: "set", span, variable, value: next.load.result });
  }
  const body = [...loop.body.map((statement) => reads.get(statement) ?? statement), ...shifts];
  const guard = new Builder({ span }, facts.definitions);
  const runs = guard.compute("less", loop.start, loop.end);
  return [...guard.statements, ifThen(span, runs, [...before.statements, { ...loop, body }])];
}

/** The loads that every iteration does at a fixed distance from its index, by row and from left to right. */
function rowsOf(loop: For, facts: Facts): Tap[][] {
  const isInvariant = invarianceIn(loop);
  const { stores } = effectsOf(loop.body);
  const nameOf = createNamer();
  const buffers: IrBuffer[] = [];
  const rows = new Map<string, Tap[]>();
  for (const load of loop.body) {
    if (load.kind !== "load" || stores.has(load.access.buffer)) continue;
    const { buffer, indices, extents, field, stride } = load.access;
    const position = modularFormOf(facts.definitions, indices[0], { opens: (value) => !isInvariant(value) });
    const terms = [...position.terms].filter(([value]) => value !== loop.index);
    const fixed = [...indices.slice(1), ...extents, field];
    const slides = factorOf(position, loop.index) === 1 && terms.every(([value]) => isInvariant(value));
    if (!slides || !fixed.every(isInvariant)) continue;
    if (!buffers.includes(buffer)) buffers.push(buffer);
    const start = terms.map(([value, factor]) => `${factor}*${nameOf(value)}`).sort();
    const key = [buffers.indexOf(buffer), stride, load.result.type, ...fixed.map(nameOf), ...start].join();
    rows.set(key, [...(rows.get(key) ?? []), { load, position }]);
  }
  return [...rows.values()].map((row) => row.toSorted((a, b) => a.position.constant - b.position.constant));
}
