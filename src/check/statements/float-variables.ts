/**
 * A variable that starts as a whole literal is an `i32`, unless it is later given a float.
 *
 *     let total = 0;  total += x;   →   let total = 0.0;  total += x;
 *
 * That shows only after its first uses are checked, so its body is then checked again, as if for the first time.
 */
import { encloses, type Span } from "../../../grammar/source.ts";
import { rootOf } from "../../typed/paths.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Scope } from "../context.ts";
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

/** Runs `check` on the body at `span` until it finds no more floats. Only the last run leaves problems behind. */
export function untilFloatsAreKnown<Result>(span: Span, { checker, frame }: Scope, check: () => Result): Result {
  const { unit, floats, present, reachable } = frame;
  const { failed, template } = unit;
  const { problems, templateProblems, usedTemplates } = checker;
  const before = [problems.length, templateProblems.length, usedTemplates.length];
  for (;;) {
    const known = floats.size;
    const result = check();
    if (floats.size === known) return result;
    // Other functions may have been checked on the way, and keep theirs.
    problems.push(...problems.splice(before[0]).filter((problem) => !encloses(span, problem.span)));
    templateProblems.push(...templateProblems.splice(before[1]).filter((each) => each.template !== template));
    for (const { uses } of usedTemplates.slice(before[2])) {
      uses.push(...uses.splice(0).filter((use) => use.user !== template || !encloses(span, use.span)));
    }
    unit.failed = failed;
    frame.returns.length = 0;
    Object.assign(frame, { present, reachable });
  }
}
