/** Finds the calls that a function makes to itself as its last act. */
import type { Expression, Instance, Statement } from "../../typed/tree.ts";

export function tailCallsOf(instance: Instance): Set<Expression> {
  const calls = new Set<Expression>();

  function inExpression(node: Expression): void {
    if (node.kind === "call" && node.target === instance) calls.add(node);
    else if (node.kind === "let") inExpression(node.value);
    else if (node.kind === "logical") inExpression(node.right);
    else if (node.kind === "conditional") [...node.arms.map((arm) => arm.value), node.otherwise].forEach(inExpression);
  }

  /** `ends` says that the function returns when these statements have run. */
  function inStatements(statements: readonly Statement[], ends: boolean): void {
    statements.forEach((statement, i) => {
      const next = statements.at(i + 1);
      const isLast = instance.result.kind === "void" && (next ? next.kind === "return" && !next.value : ends);
      if (statement.kind === "return" && statement.value) inExpression(statement.value);
      else if (statement.kind === "evaluate" && isLast) inExpression(statement.value);
      else if (statement.kind === "if") {
        for (const body of [...statement.arms.map((arm) => arm.body), statement.otherwise]) inStatements(body, isLast);
      } else if ("body" in statement) inStatements(statement.body, isLast && statement.kind === "block");
    });
  }

  inStatements(instance.body, true);
  return calls;
}
