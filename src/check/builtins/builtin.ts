/** What a function that is built into the checker looks like. */
import type { Argument } from "../context.ts";
import type { Call } from "../calls/overloads.ts";

export interface Builtin {
  /** The names of its usual parameters. */
  readonly parameters: readonly string[];
  /** The fewest and the most arguments that it takes, if that is not one for each parameter. */
  readonly arity?: readonly [number, number];
  /** Takes numbers, so with nothing else to go by, it is a function of `f64`s. */
  readonly numeric?: boolean;
  /**
   * Beside a function of the same name, the user's or the prelude's, it is only tried for a call that nothing else
   * fits, and has no say in how that function's arguments are checked. So adding it changes no program's meaning.
   */
  readonly yields?: boolean;
  readonly doc?: string;
  /** Gets a number of arguments that it takes, none of them a `_` or invalid. */
  readonly call: (call: Call) => Argument;
}

export function arityOf({ arity, parameters }: Builtin): readonly [number, number] {
  return arity ?? [parameters.length, parameters.length];
}
