/** How the checker reports a problem, and the wording that many of its messages share. */
import { textOf, type Span } from "../../grammar/source.ts";
import { typeProblems } from "../diagnostics/catalogue/types.ts";
import type { Advice, CatalogueEntry, Problem } from "../diagnostics/problem.ts";
import { spellType } from "../typed/spell.ts";
import type { Expression } from "../typed/tree.ts";
import type { Scope, UseSite } from "./context.ts";
import { invalid } from "./expressions/nodes.ts";

/** Reports a problem, and gives an expression that stands for it. In a template, it points at the user's call. */
export function report(
  scope: Scope,
  entry: CatalogueEntry,
  span: Span,
  details?: Problem["details"],
  advice?: Advice | string,
): Expression {
  return reportProblem(scope, { entry, span, details, ...(typeof advice === "string" ? { hint: advice } : advice) });
}

export function reportProblem(scope: Scope, problem: Problem): Expression {
  const { unit } = scope.frame;
  unit.failed = true;
  if (unit.quiet) return invalid(problem.span);
  if (unit.template) scope.checker.templateProblems.push({ problem, template: unit.template });
  else scope.checker.problems.push(problem);
  return invalid(problem.span);
}

/** Reports an operand or an argument of the wrong type: "`name` needs …, but `value` is …". */
export function reportOperand(
  value: Expression,
  needs: string,
  { name, scope }: Pick<UseSite, "name" | "scope">,
  hint?: string,
): Expression {
  const details = { name, needs, value: quoted(value), type: spellType(value.type) };
  return report(scope, typeProblems.operand, value.span, details, hint);
}

/** Nothing is said inside a template, where what is pointless for one use may be needed for another. */
export function warn({ checker, frame: { unit } }: Scope, problem: Problem): void {
  if (!unit.template && !unit.quiet) checker.problems.push(problem);
}

/** The source of a short expression, for a message. */
export function quoted({ span }: Pick<Expression, "span">): string {
  const text = textOf(span);
  return text.length <= 40 && !/[\r\n]/.test(text) ? `\`${text}\`` : "this value";
}

/** A few names, for a message. */
export function listed(names: readonly string[]): string {
  const shown = names.slice(0, 12).map((name) => `\`${name}\``);
  return shown.join(", ") + (names.length > shown.length ? ` and ${names.length - shown.length} more` : "");
}
