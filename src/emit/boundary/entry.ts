/** The function whose boundary is being written. */
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import * as js from "../tree/js.ts";
import { labelOf, type Place } from "./places.ts";
import type { Opened } from "./vectors.ts";

export interface Entry {
  readonly module: ModuleBuilder;
  readonly scope: Scope;
  /** Its public name, with which its errors start. */
  readonly name: string;
  /** The vectors and matrices that were checked as it began. */
  readonly opened: Map<string, Opened>;
}

export function createEntry(module: ModuleBuilder, name: string): Entry {
  return { module, scope: module.scope(), name, opened: new Map() };
}

/** How an error about a place begins: `"cross: a"`. */
export function subjectOf({ name }: Entry, place: Place): js.Expression {
  return js.literal(`${name}: ${labelOf(place)}`);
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
