/** Questions about one loop. */
import type { Operand, Statement, StatementOf } from "../../ir/ir.ts";
import { definitionsIn } from "./definitions.ts";
import { effectsOf } from "./effects.ts";

export type For = StatementOf<"for">;
export type Loop = For | StatementOf<"loop">;

export function isLoop(statement: Statement): statement is Loop {
  return statement.kind === "for" || statement.kind === "loop";
}

/** Tells the operands that are defined before the loop. */
export function invarianceIn(loop: Loop): (operand: Operand) => boolean {
  const inside = definitionsIn([loop]);
  return (operand) => !inside.has(operand);
}

/** How often the loop runs, if its bounds are literals. */
export function constantTrips({ start, end, step }: For): number | undefined {
  if (start.kind !== "literal" || end.kind !== "literal") return undefined;
  return Math.max(0, Math.ceil((end.value - start.value) / step));
}

export function exitsEarly(loop: Loop): boolean {
  return effectsOf(loop.body).exits.size > 0;
}
