/** Which functions of a program call which. */
import type { Body, IrFunction, IrProgram } from "../ir/ir.ts";
import { reachable, walk } from "../ir/walk.ts";

/** The functions that a body calls, itself or through others. A built-in such as `print` is none. */
export function calledFrom(functions: IrProgram["functions"], body: Body): Map<string, IrFunction> {
  const callees: string[] = [];
  walk(body, (statement) => statement.kind === "call" && callees.push(statement.callee));
  return reachable(functions, callees);
}

export function isRecursive(functions: IrProgram["functions"], fn: IrFunction): boolean {
  return calledFrom(functions, fn.body).has(fn.name);
}
