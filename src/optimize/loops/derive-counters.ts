/**
 * Computes a second counter from the loop's index, so that its checks can move and its iterations are independent.
 *
 *     for (i of 0..n) { xs[at] = …; at += 3 }   →   first = at; for (i of 0..n) xs[first + i * 3] = …
 */
import { effectsOf } from "../../analysis/effects.ts";
import { exitsEarly, onlyWrite, type For } from "../../analysis/loops.ts";
import { copy, Builder } from "../../ir/builder.ts";
import { computeOf, definitionsIn } from "../../ir/definitions.ts";
import type { Body, IrFunction, Operand } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";

/** How many variables of one loop are tried. Each takes a walk through its body. */
const MOST_VARIABLES = 16;

export function deriveCounters(fn: IrFunction): IrFunction {
  const body = rewriteStatements(fn.body, (statement) =>
    statement.kind === "for" && Math.abs(statement.step) === 1 && !exitsEarly(statement)
      ? derive(statement)
      : undefined,
  );
  return withBody(fn, body);
}

function derive(loop: For): Body | undefined {
  const { span, index, start, end, step } = loop;
  const inside = definitionsIn([loop]);
  const before = new Builder({ span });
  const after = new Builder({ span });
  let body = loop.body;
  const integers = [...effectsOf(loop.body).sets].filter(({ type }) => isInteger(type));
  for (const variable of integers.slice(0, MOST_VARIABLES)) {
    const write = onlyWrite(body, variable);
    const update = write && computeOf(inside, write.value);
    if (update?.operation !== "add" && update?.operation !== "subtract") continue;
    const [current, stride] = update.operands;
    const read = inside.get(current);
    if (read?.kind !== "get" || read.variable !== variable || inside.has(stride)) continue;
    const rest = body.filter((statement) => statement !== read && statement !== write);
    if (effectsOf(rest).gets.has(variable)) continue;

    const first = before.get(variable);
    const valueAt = (build: Builder, at: Operand): Operand => {
      const trips = step > 0 ? build.compute("subtract", at, start) : build.compute("subtract", start, at);
      const gone = build.compute("multiply", build.convert(variable.type, trips), stride);
      return build.compute(update.operation, first, gone);
    };
    const top = new Builder({ span });
    const derived = copy(span, read.result, valueAt(top, index));
    body = [...top.statements, derived, ...rest];
    const value = valueAt(after, after.compute(step > 0 ? "max" : "min", start, end));
    after.set(variable, value);
  }
  return body === loop.body ? undefined : [...before.statements, { ...loop, body }, ...after.statements];
}
