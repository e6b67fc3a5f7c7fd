/** Drops the values and variables that nothing reads, which `noUnusedLocals` would refuse. */
import type { Operand, Value, Variable } from "../../ir/ir.ts";
import { inputsOf, walkSteps, type Step, type Steps } from "./steps.ts";

/** Also drops an `if` that is left with nothing to do, and then whatever only its test read. */
export function prune(steps: Steps): Steps {
  const live = liveIn(steps);
  let droppedTest = false;

  function keep(list: Steps): Steps {
    return list.flatMap((step): Step | Steps => {
      const subject = subjectOf(step);
      if (subject) return live.has(subject) ? step : [];
      if (step.kind === "switch") return { ...step, cases: step.cases.map(keep) };
      if ("body" in step) return { ...step, body: keep(step.body) };
      if (step.kind !== "if") return step;
      const [then, otherwise] = [keep(step.then), keep(step.otherwise)];
      if (then.length > 0) return { ...step, then, otherwise };
      if (otherwise.length > 0) return { ...step, negated: !step.negated, then: otherwise, otherwise: [] };
      droppedTest = true;
      return [];
    });
  }
  const kept = keep(steps);
  return droppedTest ? prune(kept) : kept;
}

function liveIn(steps: Steps): ReadonlySet<Operand | Variable> {
  const needs = new Map<Operand | Variable, (Operand | Variable)[]>();
  const live = new Set<Operand | Variable>();
  walkSteps(steps, (step) => {
    const subject = subjectOf(step);
    if (subject && !needs.has(subject)) needs.set(subject, []);
    for (const input of step.kind === "get" ? [step.variable] : inputsOf(step)) {
      if (subject) needs.get(subject)!.push(input);
      else live.add(input);
    }
  });
  for (const subject of live) for (const input of needs.get(subject) ?? []) live.add(input);
  return live;
}

/** What a step exists for, if it has no other effect. */
function subjectOf(step: Step): Value | Variable | undefined {
  if (step.kind === "declare" || step.kind === "set") return step.variable;
  return "result" in step ? step.result : undefined;
}
