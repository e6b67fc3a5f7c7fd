/**
 * Finds out when a function learns how much scratch space it needs. If there is too little, the call starts again
 * elsewhere, which is right only as long as the caller's arrays are untouched.
 */
import { takesScratch } from "../../analysis/allocation.ts";
import type { IrFunction, Statement } from "../../ir/ir.ts";
import { buffersOf, placesIn } from "../../ir/walk.ts";
import { firstReachedAfter, type FunctionFacts } from "./facts.ts";

export interface Scratch {
  /** The allocations whose size follows from the arguments. Room for them is set aside on entry. */
  readonly reserved: ReadonlySet<Statement>;
  /** Another allocation may fail after a `mut` parameter was written, so the function must work on copies. */
  readonly mayFailLate: boolean;
}

export function scratchOf(facts: FunctionFacts, functions: readonly IrFunction[]): Scratch {
  const places = placesIn(facts.fn.body);
  const statements = places.map((place) => place.statement);
  const reserved = new Set(
    statements.filter(
      (statement) =>
        statement.kind === "allocate" && !statement.buffer.grows && statement.extents.every(facts.isKnownOnEntry),
    ),
  );
  const writes = (statement: Statement): boolean =>
    (statement.kind === "store" || statement.kind === "call") &&
    buffersOf(statement).some((buffer) => buffer.role === "mutable");
  const late = statements.slice(firstReachedAfter(places, writes));
  return { reserved, mayFailLate: late.some((statement) => allocatesUnreserved(statement, reserved, functions)) };
}

export function allocatesUnreserved(
  statement: Statement,
  reserved: ReadonlySet<Statement>,
  functions: readonly IrFunction[],
): boolean {
  return !reserved.has(statement) && takesScratch(statement, functions);
}
