/** `++` and `--` inside an expression. As statements they are assignments. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { checkValue } from "../calls/arguments.ts";
import type { Scope } from "../context.ts";
import { quoted, report } from "../report.ts";
import { checkWritable, pinned } from "../statements/places.ts";
import { coerce } from "../types/coerce.ts";
import { asRead, asStored } from "../types/convert.ts";
import { isIntegral, isNumber, UNTYPED_INTEGER } from "../types/type-rules.ts";
import { constant, hold, invalid, letIn, type LetBinding } from "./nodes.ts";
import { applyBinary } from "./operators.ts";

export function checkStep(node: Syntax.ExpressionOf<"step">, scope: Scope): Expression {
  const { operator, isPrefix, span } = node;
  const written = asStored(checkValue(node.target, scope));
  if (!checkWritable(written, scope)) return invalid(span);
  const { type } = written;
  if (!isNumber(type) || !isIntegral(type)) {
    const details = { name: operator, needs: "an integer", value: quoted(written), type: spellType(written.type) };
    return report(scope, typeProblems.operand, span, details, "step it in a statement of its own");
  }
  const bindings: LetBinding[] = [];
  const target = pinned(written, bindings);
  const before = hold(target, bindings);
  const sum = applyBinary(
    operator === "++" ? "+" : "-",
    asRead(before),
    constant(1, UNTYPED_INTEGER, span),
    span,
    scope,
  );
  const stepped = coerce(sum, type, scope);
  const after = isPrefix ? hold(stepped, bindings) : stepped;
  const body = [{ kind: "assign", target, value: after, span } as const];
  return letIn(bindings, { kind: "effect", body, value: isPrefix ? after : before, type, span });
}
