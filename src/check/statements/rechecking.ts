/**
 * Two things show only after some of a body has been checked, and it is then checked again, as if for the first time.
 *
 * One is that a variable which starts as a whole literal is a float, because it is later given one:
 *
 *     let total = 0;  total += x;   →   let total = 0.0;  total += x;
 *
 * The other is that the function needs its null tests to narrow fields, as `narrowing.ts` describes.
 */
import { encloses, type Span } from "../../../grammar/source.ts";
import { rootOf } from "../../typed/paths.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Scope } from "../context.ts";
import { markLambdas } from "../narrowing.ts";
import { costOfValue } from "../types/coerce.ts";
import { I32, isIntegral, scalarOf, withScalar } from "../types/type-rules.ts";

/** Notes an assignment, which may show that its variable is a float. */
export function noteAssigned(value: Expression, target: Expression, scope: Scope): void {
  const root = rootOf(target);
  const declared = root && scope.checker.wholeVariables.get(root);
  // A trial may offer a lambda other types than it will have.
  if (declared?.frame.unit !== scope.frame.unit) return;
  const given = scalarOf(value.type);
  if (!given || given.name === "bool" || isIntegral(given)) return;
  if (costOfValue(value, withScalar(value.type, I32), scope) === undefined)
    declared.frame.floats.add(declared.variable);
}

/** Runs `check` on the body at `span` until it finds out nothing new. Only the last run leaves problems behind. */
export function untilSettled<Result>(span: Span, { checker, frame }: Scope, check: () => Result): Result {
  const { unit, floats, present, reachable } = frame;
  const { failed, template } = unit;
  const { problems, templateProblems, usedTemplates } = checker;
  const before = [problems.length, templateProblems.length, usedTemplates.length];
  const forgetLambdas = markLambdas(checker);
  const findings = (): number => floats.size + Number(unit.narrowsFields === true);
  for (;;) {
    const known = findings();
    const result = check();
    if (findings() === known) return result;
    // Other functions may have been checked on the way, and keep theirs.
    problems.push(...problems.splice(before[0]).filter((problem) => !encloses(span, problem.span)));
    templateProblems.push(...templateProblems.splice(before[1]).filter((each) => each.template !== template));
    for (const { uses } of usedTemplates.slice(before[2])) {
      uses.push(...uses.splice(0).filter((use) => use.user !== template || !encloses(span, use.span)));
    }
    forgetLambdas();
    unit.failed = failed;
    frame.returns.length = 0;
    Object.assign(frame, { present, reachable });
  }
}
