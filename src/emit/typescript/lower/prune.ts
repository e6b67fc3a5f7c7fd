/** Drops the values and variables that nothing reads, which `noUnusedLocals` would refuse. */
import type { Operand, Value, Variable } from "../../../ir/ir.ts";
import { inputsOf, walkLowered, type Lowered, type LoweredBody } from "./lowered.ts";

/** Also drops an `if` that is left with nothing to do, and then whatever only its test read. */
export function prune(statements: LoweredBody): LoweredBody {
  const live = liveIn(statements);
  let droppedTest = false;

  function keep(list: LoweredBody): LoweredBody {
    return list.flatMap((statement): Lowered | LoweredBody => {
      const subject = subjectOf(statement);
      if (subject) return live.has(subject) ? statement : [];
      if (statement.kind === "switch") return { ...statement, cases: statement.cases.map(keep) };
      if ("body" in statement) return { ...statement, body: keep(statement.body) };
      if (statement.kind !== "if") return statement;
      const [then, otherwise] = [keep(statement.then), keep(statement.otherwise)];
      if (then.length > 0) return { ...statement, then, otherwise };
      if (otherwise.length > 0) return { ...statement, negated: !statement.negated, then: otherwise, otherwise: [] };
      droppedTest = true;
      return [];
    });
  }
  const kept = keep(statements);
  return droppedTest ? prune(kept) : kept;
}

function liveIn(statements: LoweredBody): ReadonlySet<Operand | Variable> {
  const needs = new Map<Operand | Variable, (Operand | Variable)[]>();
  const live = new Set<Operand | Variable>();
  walkLowered(statements, (statement) => {
    const subject = subjectOf(statement);
    if (subject && !needs.has(subject)) needs.set(subject, []);
    for (const input of statement.kind === "get" ? [statement.variable] : inputsOf(statement)) {
      if (subject) needs.get(subject)!.push(input);
      else live.add(input);
    }
  });
  for (const subject of live) for (const input of needs.get(subject) ?? []) live.add(input);
  return live;
}

/** What a statement exists for, if it has no other effect. */
function subjectOf(statement: Lowered): Value | Variable | undefined {
  if (statement.kind === "declare" || statement.kind === "set") return statement.variable;
  return "result" in statement ? statement.result : undefined;
}
