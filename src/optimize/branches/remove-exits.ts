/**
 * Turns the early returns and `continue`s of a block into plain branches, if that does away with the block.
 *
 *     b: { if (c) { A; exit b } B }   →   if (c) A else B
 */
import { alwaysExits, effectsOf, isCompound } from "../../analysis/effects.ts";
import { isLoop, type Body, type IrFunction, type Label, type Statement } from "../../ir/ir.ts";
import { changeBodies, rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { bodiesOf } from "../../ir/walk.ts";

/** A longer run of guards reads better as it is than nested. */
const GUARDS = 8;

export function removeExits(fn: IrFunction): IrFunction {
  const body = rewriteStatements(fn.body, (statement) =>
    statement.kind === "block" ? withoutExits(statement.body, statement.label, GUARDS) : undefined,
  );
  return withBody(fn, body);
}

/** `body` is the last thing in its block. Undefined if some code would have to be written twice. */
function withoutExits(body: Body, label: Label, guards: number): Body | undefined {
  const position = body.findIndex((statement) => exitsTo(statement, label));
  if (position < 0) return body;
  const [before, statement, rest] = [body.slice(0, position), body[position], body.slice(position + 1)];
  if (statement.kind === "exit") return before;
  if (guards === 0) return undefined;
  if (isLoop(statement) || statement.kind === "block") {
    return rest.length === 0 ? [...before, retarget(statement, label, statement.label)] : undefined;
  }
  const arms = bodiesOf(statement);
  if (rest.length > 0 && arms.filter((arm) => !alwaysExits(arm)).length > 1) return undefined;
  const rewritten = arms.map((arm) => withoutExits(alwaysExits(arm) ? arm : [...arm, ...rest], label, guards - 1));
  if (rewritten.includes(undefined)) return undefined;
  return [...before, changeBodies(statement, (arm, at) => rewritten[at] ?? arm)];
}

function exitsTo(statement: Statement, label: Label): boolean {
  if (statement.kind === "exit") return statement.label === label;
  return isCompound(statement) && effectsOf(statement).exits.has(label);
}

function retarget(statement: Statement, from: Label, to: Label): Statement {
  return changeBodies(statement, (body) =>
    rewriteStatements(body, (inner) =>
      inner.kind === "exit" && inner.label === from ? [{ ...inner, label: to }] : undefined,
    ),
  );
}
