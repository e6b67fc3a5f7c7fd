/** Rebuilds the IR and keeps every part that did not change, so that a pass with nothing to do returns its input. */
import type { Body, IrFunction, Statement } from "./ir.ts";
import { bodiesOf } from "./walk.ts";

/** Replaces statements, innermost first. Undefined keeps one. */
export function rewriteStatements(body: Body, change: (statement: Statement) => Body | undefined): Body {
  const rewritten: Statement[] = [];
  for (const old of body) {
    const statement = changeBodies(old, (inner) => rewriteStatements(inner, change));
    append(rewritten, change(statement) ?? [statement]);
  }
  return orSame(rewritten, body);
}

export function changeBodies(statement: Statement, change: (body: Body, position: number) => Body): Statement {
  const old = bodiesOf(statement);
  const bodies = old.map(change);
  if (orSame(bodies, old) === old) return statement;
  if (statement.kind === "if") return { ...statement, then: bodies[0], otherwise: bodies[1] };
  if (statement.kind === "switch") return { ...statement, cases: bodies };
  return "body" in statement ? { ...statement, body: bodies[0] } : statement;
}

export function withBody(fn: IrFunction, body: Body): IrFunction {
  return body === fn.body ? fn : { ...fn, body };
}

/** `old`, if it has the very same items. */
export function orSame<Item>(items: readonly Item[], old: readonly Item[]): readonly Item[] {
  return items.length === old.length && items.every((item, position) => item === old[position]) ? old : items;
}

/** A body can be too long to spread into the arguments of `push`. */
export function append(target: Statement[], body: Body): void {
  for (const statement of body) target.push(statement);
}
