/** Decides what is a compile-time value, and has the host compute it. */
import { encloses } from "../../../grammar/source.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { ProblemError } from "../../diagnostics/problem.ts";
import type { Expression, ExpressionOf, Local } from "../../typed/tree.ts";
import { calleeOf, childrenOf, type TypedNode } from "../../typed/walk.ts";
import { trialScope, type InstanceState, type Scope } from "../context.ts";
import { report, reportProblem } from "../report.ts";
import { checkBody } from "../statements/function-body.ts";
import { hasError } from "../types/type-rules.ts";
import { constant, freeLocals, invalid, letIn, type LetBinding } from "./nodes.ts";

export function isCompileTime(value: Expression, scope: Scope): boolean {
  return freeLocals([value]).every((local) => scope.checker.compileTimeLocals.has(local));
}

/** Computes a compile-time value. Gives a `constant`, which is invalid if the computation fails. */
export function evaluate(value: Expression, scope: Scope): Expression {
  if (value.kind === "constant") return value;
  const closed = letIn(definitionsFor(value, scope), value);
  if (!prepareToRun(closed, scope)) return invalid(value.span);
  try {
    return constant(scope.checker.host.evaluateConstant(closed), value.type, value.span);
  } catch (failure) {
    if (!(failure instanceof ProblemError)) throw failure;
    const { problem } = failure;
    if (encloses(value.span, problem.span)) return reportProblem(scope, problem);
    const related = [{ span: problem.span, message: "the computation stopped here" }, ...(problem.related ?? [])];
    return reportProblem(scope, { ...problem, span: value.span, related });
  }
}

/** The value, if it is a compile-time one that can be computed. Otherwise it is left to run time, and nothing is said. */
export function tryEvaluate(value: Expression, scope: Scope): ExpressionOf<"constant"> | undefined {
  if (value.kind !== "constant" && !isCompileTime(value, scope)) return undefined;
  const result = value.kind === "constant" ? value : evaluate(value, trialScope(scope));
  return result.kind === "constant" && !hasError(result.type) ? result : undefined;
}

/** Bindings for the local `const`s that a value depends on. */
function definitionsFor(value: Expression, { checker }: Scope): LetBinding[] {
  const needed = new Set<Local>(freeLocals([value]));
  const found: (LetBinding & { order: number })[] = [];
  for (const local of needed) {
    const definition = checker.compileTimeLocals.get(local);
    if (!definition) continue;
    found.push({ local, ...definition });
    for (const other of freeLocals([definition.value])) needed.add(other);
  }
  return found.sort((a, b) => a.order - b.order);
}

/** Checks every function that `root` can reach, and says whether all of it is fit to run. */
function prepareToRun(root: Expression, scope: Scope): boolean {
  const reached = new Set<InstanceState>();
  const seen = new Set<TypedNode>([root]);
  for (const node of seen) {
    if ("type" in node && hasError(node.type)) return false;
    for (const child of childrenOf(node)) seen.add(child);
    const callee = calleeOf(node);
    const state = callee && scope.checker.instances.get(callee);
    if (!state || state.progress === "runnable" || reached.has(state)) continue;
    reached.add(state);
    if (state.progress === "checking") {
      report(scope, nameProblems.circular, root.span, { name: state.instance.name });
      return false;
    }
    checkBody(state);
    if (state.scope.frame.unit.failed) return false;
    for (const statement of state.instance.body) seen.add(statement);
  }
  for (const state of reached) state.progress = "runnable";
  return true;
}
