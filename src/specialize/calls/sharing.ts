/**
 * Keeps a long helper from being compiled again for every export. The first few functions that call it inline it.
 * Later ones call one copy, wherever the call costs next to nothing beside the helper's own work.
 */
import type { Body, Operand, Statement, Variable } from "../../ir/ir.ts";
import { buffersOf, operandsOf, resultsOf, someStatement, walk } from "../../ir/walk.ts";
import { contains, scalarCount, type Type } from "../../typed/types.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Timeline } from "../sequences/timeline.ts";
import type { Place, Staged } from "../values/staged.ts";
import type { Invocation } from "./inlining.ts";

/** Inlining is kept where it would let the optimizer take out more than this share of the helper's statements. */
const NEGLIGIBLE_GAIN = 0.05;

/** The call has just been inlined, and has given the `size` statements of `body`. */
export function shouldShare(
  { builder, unit, name }: Evaluator,
  invocation: Invocation,
  size: number,
  body: () => Body,
): boolean {
  const { callable } = invocation;
  const { copies, leastSize, sizePerScalar } = builder.mode.limits.sharing;
  if (size < leastSize || builder.mode.inlinesAll || callable.span.file.library) return false;
  if (!invocation.values.every(isPassedAsItIs) || contains(callable.result, hasNoScalarForm)) return false;
  const types = [callable.result, ...callable.parameters.map(({ type }) => type)];
  if (size < leastSize + sizePerScalar * types.reduce((total, type) => total + scalarCount(type), 0)) return false;

  const holders = unit.inlinedIn.get(callable) ?? new Set<string>();
  unit.inlinedIn.set(callable, holders);
  if (holders.size < copies) holders.add(name);
  if (holders.has(name) || (builder.mode.hasLanes && !suitsLanes(invocation, body()))) return false;
  return gainOf(body(), builder.timeline) <= NEGLIGIBLE_GAIN * size;
}

/** Behind a call, lanes could not write memory, and would read the caller's buffers one element at a time. */
function suitsLanes({ callable }: Invocation, body: Body): boolean {
  const touchesMemory = (statement: Statement): boolean => buffersOf(statement).some(({ role }) => role !== "table");
  return (
    !callable.parameters.some(({ type }) => contains(type, hasNoScalarForm)) && !someStatement(body, touchesMemory)
  );
}

/** A lazy buffer would have to be stored, and each closure gets a copy of its own. */
function isPassedAsItIs(value: Staged | Place): boolean {
  if (value.kind === "tuple") return value.parts.every(isPassedAsItIs);
  if (value.kind === "tagged") return value.payloads.every((payload) => !payload || isPassedAsItIs(payload));
  if (value.kind === "view") return value.source?.kind === "region";
  return ["value", "literal", "variable", "parts", "region", "resizable"].includes(value.kind);
}

function hasNoScalarForm({ kind }: Type): boolean {
  return kind === "buffer" || kind === "function" || kind === "string";
}

/** How many statements could be folded, or moved out of the loop that the call is in. */
function gainOf(body: Body, timeline: Timeline): number {
  const { loop } = timeline;
  const own = new Set<Operand | Variable>();
  const varying = new Set<Operand | Variable>();
  const varies = (thing: Operand | Variable): boolean => {
    if ("kind" in thing && thing.kind === "literal") return false;
    if (own.has(thing)) return varying.has(thing);
    return !loop || !("kind" in thing) || timeline.birthOf(thing) > loop.time;
  };

  let gain = 0;
  walk(body, (statement) => {
    const inputs = statement.kind === "get" ? [statement.variable] : operandsOf(statement);
    const isVarying = statement.kind === "for" || statement.kind === "call" || inputs.some(varies);
    const outputs =
      statement.kind === "declare" || statement.kind === "set" ? [statement.variable] : resultsOf(statement);
    for (const output of outputs) {
      if (statement.kind !== "set") own.add(output);
      if (isVarying) varying.add(output);
    }
    if (statement.kind === "check" ? loop : statement.kind === "compute" && !isVarying) gain++;
  });
  return gain;
}
