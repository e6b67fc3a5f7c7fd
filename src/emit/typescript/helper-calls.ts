/** Calls whose callee is a function of the runtime, not of the program. */
import type { Span } from "../../../grammar/source.ts";
import type { StatementOf } from "../../ir/ir.ts";

type Call = StatementOf<"call">;
export type HelperCall = Call & { readonly helper: true };

export function helperCall(
  callee: string,
  span: Span,
  lists: Partial<Pick<Call, "parameters" | "bufferParameters" | "bufferResults">>,
): HelperCall {
  const empty = { parameters: [], bufferParameters: [], results: [], bufferResults: [] };
  return { kind: "call", helper: true, callee, span, ...empty, ...lists };
}

export function isHelperCall(call: Call): call is HelperCall {
  return "helper" in call;
}
