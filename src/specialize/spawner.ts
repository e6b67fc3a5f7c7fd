/** Ties the parts of the partial evaluator together. */
import type { Callable } from "../typed/tree.ts";
import { apply } from "./calls/calls.ts";
import type { Evaluator, Unit } from "./evaluator.ts";
import { evaluate } from "./expressions.ts";
import { execute } from "./statements.ts";

/** Makes the evaluators for one export, or one constant, and all that it outlines. */
export function spawner(unit: Unit): Evaluator["spawn"] {
  const large = new Set<Callable>();
  const spawn: Evaluator["spawn"] = (builder, name) => {
    const evaluator: Evaluator = {
      builder,
      unit,
      name,
      large,
      sizes: new Map(),
      globals: new Map(),
      evaluate: (expression, frame) => evaluate(evaluator, expression, frame),
      execute: (statements, frame) => execute(evaluator, statements, frame),
      apply: (callee, values, result) => apply(evaluator, callee, values, result),
      spawn,
    };
    return evaluator;
  };
  return spawn;
}
