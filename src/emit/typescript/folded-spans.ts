/**
 * Gives each statement the spans of the values that are written inside it. `const y = 2 * (x * x);` may hold a product
 * from a helper on another line, and the inspector then ties it to both lines.
 */
import { joinSpans, type Span } from "../../../grammar/source.ts";
import type { Operand } from "../../ir/ir.ts";
import { isSilent, type Plan } from "./inlining.ts";
import { inputsOf, type Lowered, type LoweredBody } from "./lower/lowered.ts";

export function withFoldedSpans(body: LoweredBody, plan: Plan): LoweredBody {
  const folded = new Map<Operand, Span>();

  function visit(statement: Lowered): Lowered {
    const inside = inputsOf(statement).flatMap((input) => folded.get(input) ?? []);
    const span = joinSpans(statement.span, inside);
    if (isSilent(plan, statement)) folded.set(statement.result, span);
    if (statement.kind === "if") {
      return { ...statement, span, then: statement.then.map(visit), otherwise: statement.otherwise.map(visit) };
    }
    if (statement.kind === "switch") {
      return { ...statement, span, cases: statement.cases.map((list) => list.map(visit)) };
    }
    if ("body" in statement) return { ...statement, span, body: statement.body.map(visit) };
    return span === statement.span ? statement : { ...statement, span };
  }
  return body.map(visit);
}
