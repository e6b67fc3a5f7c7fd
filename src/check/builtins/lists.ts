/** `push`, `pop` and `clear`. They are kernels in `templates/builtins/lists.nk`, each around one `resize` node. */
import type { ExpressionOf } from "../../typed/tree.ts";
import { isListType } from "../../typed/types.ts";
import { valueAs, valueOf } from "../calls/arguments.ts";
import { invalid } from "../expressions/nodes.ts";
import { VOID } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";
import { callWritten } from "./written.ts";

export const listBuiltins: Readonly<Record<string, Builtin>> = {
  push: kernel(["xs", "value"], "Adds `value` at the end of a list, in constant time on average."),
  pop: kernel(["xs"], "Takes the last element off a list, and gives it. Throws if the list is empty."),
  clear: kernel(["xs"], "Empties a list, which keeps its room."),
};

/** What only `lists.nk` can name. */
export const LIST_PRIMITIVES: ReadonlyMap<string, Builtin> = new Map([
  ["pushOnto", resize("push", ["xs", "value"])],
  ["popFrom", resize("pop", ["xs"])],
  ["makeEmpty", resize("clear", ["xs"])],
]);

function kernel(parameters: readonly string[], doc: string): Builtin {
  return { parameters, doc, yields: true, call: (call) => callWritten("lists", call.name, call.args, call) };
}

function resize(operation: ExpressionOf<"resize">["operation"], parameters: readonly string[]): Builtin {
  return {
    parameters,
    call({ args, span, scope }) {
      const list = valueOf(args[0], scope);
      if (!isListType(list.type)) return invalid(span);
      const { element } = list.type;
      const value = operation === "push" ? valueAs(args[1], element, scope) : undefined;
      return { kind: "resize", operation, list, value, type: operation === "pop" ? element : VOID, span };
    },
  };
}
