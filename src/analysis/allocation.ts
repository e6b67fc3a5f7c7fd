/** Which statements take scratch space as they run. */
import type { IrFunction, Statement } from "../ir/ir.ts";
import { someStatement } from "../ir/walk.ts";

/** Whether a statement allocates, itself or through the functions that it calls, with no room made for it before. */
export function takesScratch(
  statement: Statement,
  functions: readonly IrFunction[],
  seen = new Set<string>(),
): boolean {
  if (statement.kind === "allocate") return statement.room === undefined;
  if (statement.kind !== "call" || seen.has(statement.callee)) return false;
  seen.add(statement.callee);
  const callee = functions.find((fn) => fn.name === statement.callee);
  return someStatement(callee?.body ?? [], (inner) => takesScratch(inner, functions, seen));
}
