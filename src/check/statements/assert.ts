/** `assert(condition, message, …values)`. The values are evaluated only if it fails. */
import { textOf } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Statement } from "../../typed/tree.ts";
import { showingOf } from "../builtins/print.ts";
import { checkAs, checkValue } from "../calls/arguments.ts";
import type { Scope } from "../context.ts";
import { checkCondition } from "../expressions/conditions.ts";
import { constant, declarations, isInvalid, when, type LetBinding } from "../expressions/nodes.ts";
import { applyUnary } from "../expressions/operators.ts";
import { quoted, report } from "../report.ts";
import { BOOL, STRING } from "../types/type-rules.ts";

type AssertNode = Syntax.StatementOf<"assert">;

export function checkAssert(node: AssertNode, scope: Scope): Statement[] {
  const { span } = node;
  const { value: condition, known, rulesOut, whenTrue, whenFalse } = checkCondition(node.condition, scope);
  const message = messageOf(node, scope);
  if (rulesOut && !known) report(scope, statementProblems.failedAssertion, span, { message });
  scope.frame.present = whenFalse;
  const bindings: LetBinding[] = [];
  const values = node.values.map((value) => checkValue(value, scope));
  const showing = values.length > 0 ? showingOf(values, bindings, "assert", scope) : undefined;
  Object.assign(scope.frame, { present: whenTrue, reachable: known !== false });
  if (known) return [];
  if (!showing) return [{ kind: "assert", condition, message, span }];
  const body: Statement[] = [
    ...declarations(bindings, span),
    { kind: "assert", condition: constant(false, BOOL, span), message, showing, span },
  ];
  if (known === false) return body;
  return [when(applyUnary("!", condition, span, scope), body, span)];
}

function messageOf({ condition, message }: AssertNode, scope: Scope): string {
  const text = message && checkAs(message, STRING, scope);
  if (text?.kind === "constant") return String(text.value);
  if (text && !isInvalid(text))
    report(scope, typeProblems.notCompileTime, text.span, { value: quoted(text), place: "a message" });
  return `assertion failed: ${textOf(condition.span).replace(/\s+/g, " ")}`;
}
