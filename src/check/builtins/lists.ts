/** What the prelude's `push`, `pop` and `clear` are made of. */
import type { ExpressionOf } from "../../typed/tree.ts";
import { isListType } from "../../typed/types.ts";
import { valueAs, valueOf } from "../calls/arguments.ts";
import { invalid } from "../expressions/nodes.ts";
import { VOID } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";

export function resize(operation: ExpressionOf<"resize">["operation"], parameters: readonly string[]): Builtin {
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
