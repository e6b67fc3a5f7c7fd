/** Questions about one loop. */
import { definitionsIn } from "../ir/definitions.ts";
import type { Body, Loop, Operand, StatementOf, Variable } from "../ir/ir.ts";
import { effectsOf, isCompound } from "./effects.ts";

export type For = StatementOf<"for">;

/** Tells the operands that are defined before the loop. */
export function invarianceIn(loop: Loop): (operand: Operand) => boolean {
  const inside = definitionsIn([loop]);
  return (operand) => !inside.has(operand);
}

export function exitsEarly(loop: Loop): boolean {
  return effectsOf(loop.body).exits.size > 0;
}

/** A `while`, taken apart. `head` only reads, and the loop ends there if `guard` finds its condition true. */
export interface Tested {
  readonly head: Body;
  readonly guard: StatementOf<"if">;
  readonly rest: Body;
}

export function leadingTest({ body, label }: Loop): Tested | undefined {
  const position = body.findIndex(({ kind }) => kind !== "get" && kind !== "compute" && kind !== "load");
  const guard = body[position];
  if (guard?.kind !== "if" || guard.otherwise.length > 0) return undefined;
  const [exit] = guard.then;
  if (exit?.kind !== "exit" || exit.label !== label) return undefined;
  return { head: body.slice(0, position), guard, rest: body.slice(position + 1) };
}

/** The one `set` of the variable, if it runs in every iteration that finishes. */
export function onlyWrite(body: Body, variable: Variable): StatementOf<"set"> | undefined {
  const writes = body.filter((statement) =>
    statement.kind === "set"
      ? statement.variable === variable
      : isCompound(statement) && effectsOf(statement).sets.has(variable),
  );
  return writes.length === 1 && writes[0].kind === "set" ? writes[0] : undefined;
}
