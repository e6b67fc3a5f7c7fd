/** A body that returns a function may not choose it by `return`s that a run-time value decides between. */
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Expression, Statement } from "../../typed/tree.ts";
import type { Scope } from "../context.ts";
import { freeLocals } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { holdsFunction } from "../types/type-rules.ts";

export function checkReturnedFunction(body: readonly Statement[], scope: Scope): void {
  const returns = returnsIn(body, false, scope);
  const open = returns.length > 1 && returns.find(({ isOpen }) => isOpen);
  if (open) report(scope, typeProblems.runTimeFunction, open.statement.span);
}

/** Whether an optional function is there is known at compile time too. */
export function isDecidedAtRunTime(condition: Expression, { checker }: Scope): boolean {
  return freeLocals([condition]).some((local) => !holdsFunction(local.type) && !checker.compileTimeLocals.has(local));
}

/** A `return` is open if only run time tells whether it is reached. */
function returnsIn(
  body: readonly Statement[],
  isOpen: boolean,
  scope: Scope,
): { statement: Statement; isOpen: boolean }[] {
  return body.flatMap((statement) => {
    switch (statement.kind) {
      case "return":
        return [{ statement, isOpen }];
      case "block":
        return returnsIn(statement.body, isOpen, scope);
      case "while":
      case "forOf":
        return returnsIn(statement.body, true, scope);
      case "if": {
        const isChosen = isOpen || statement.arms.some(({ condition }) => isDecidedAtRunTime(condition, scope));
        return returnsIn([...statement.arms.flatMap((arm) => arm.body), ...statement.otherwise], isChosen, scope);
      }
      default:
        return [];
    }
  });
}
