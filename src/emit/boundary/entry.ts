/** The function whose boundary is being written. */
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import * as js from "../tree/js.ts";

export interface Entry {
  readonly module: ModuleBuilder;
  readonly scope: Scope;
  /** Its public name, with which its errors start. */
  readonly name: string;
}

/** A call of one of the runtime's checks. They all end with the function's name, and that of what is checked. */
export function callCheck(
  { module, name }: Entry,
  helper: string,
  operands: readonly js.ExpressionLike[],
  ...labels: readonly string[]
): js.Call {
  return js.call(module.helper(helper), [...operands, ...[name, ...labels].map(js.literal)]);
}
