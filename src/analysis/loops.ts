/** Questions about one loop. */
import { definitionsIn, type Definitions } from "../ir/definitions.ts";
import type { Body, Loop, Operand, Statement, StatementOf, Variable } from "../ir/ir.ts";
import { bodiesOf } from "../ir/walk.ts";
import { effectsOf, isCompound } from "./effects.ts";
import type { IndexForm } from "./index-form.ts";

export type For = StatementOf<"for">;

/** Statements never change, and many passes ask about one loop again and again. */
const definedInside = new WeakMap<Loop, Definitions>();

/** Tells the operands that are defined before the loop. */
export function invarianceIn(loop: Loop): (operand: Operand) => boolean {
  const inside = definedInside.get(loop) ?? definitionsIn([loop]);
  definedInside.set(loop, inside);
  return (operand) => !inside.has(operand);
}

/** Whether the loop changes nothing in a form but its own index. */
export function movesOnlyWith(form: IndexForm, loop: For, isInvariant = invarianceIn(loop)): boolean {
  return [...form.terms.keys()].every((value) => value === loop.index || isInvariant(value));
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

/** Visits the statements of a body that are not in a cold loop, each with the `for` loops around it in there. */
export function walkHot(
  body: Body,
  visit: (statement: Statement, loops: readonly For[]) => void,
  loops: readonly For[] = [],
): void {
  for (const statement of body) {
    if ("hints" in statement && statement.hints.cold) continue;
    visit(statement, loops);
    const around = statement.kind === "for" ? [...loops, statement] : loops;
    for (const inner of bodiesOf(statement)) walkHot(inner, visit, around);
  }
}
