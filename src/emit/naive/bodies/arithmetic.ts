/** Index arithmetic as TypeScript, with what is known worked out, so that two different fields get no test for overlap. */
import type { Arithmetic, IndexOperation } from "../../../typed/views/windows.ts";
import * as js from "../../tree/js.ts";
import { NUMBER } from "../classes/classes.ts";

interface Operation {
  readonly fold: (a: number, b: number) => number | boolean;
  readonly write: (a: js.Expression, b: js.Expression) => js.Expression;
}

const OPERATIONS: Record<IndexOperation, Operation> = {
  add: {
    fold: (a, b) => a + b,
    write: (a, b) => (js.isLiteral(a, 0) ? b : js.isLiteral(b, 0) ? a : js.binary(a, "+", b)),
  },
  subtract: { fold: (a, b) => a - b, write: (a, b) => (js.isLiteral(b, 0) ? a : js.binary(a, "-", b)) },
  multiply: { fold: (a, b) => a * b, write: (a, b) => js.binary(a, "*", b) },
  quotient: { fold: (a, b) => Math.trunc(a / b), write: (a, b) => js.math("trunc", js.binary(a, "/", b)) },
  remainder: { fold: (a, b) => a % b, write: (a, b) => js.binary(a, "%", b) },
  max: { fold: Math.max, write: (a, b) => js.math("max", a, b) },
  less: { fold: (a, b) => a < b, write: (a, b) => js.binary(a, "<", b) },
  // TypeScript refuses to compare two numbers that it has narrowed to different ones.
  equal: { fold: (a, b) => a === b, write: (a, b) => js.binary(js.cast(a, NUMBER), "===", b) },
};

export const arithmetic: Arithmetic<js.Expression> = {
  compute(operation, ...terms) {
    const [a, b] = terms.map((term) => (typeof term === "number" ? js.literal(term) : term));
    const [x, y] = [js.numberIn(a), js.numberIn(b)];
    const { fold, write } = OPERATIONS[operation];
    return x === undefined || y === undefined ? write(a, b) : js.literal(fold(x, y));
  },
  all: (tests) => joined(tests, "&&", false),
  any: (tests) => joined(tests, "||", true),
};

/** One test with the value `decisive` settles the whole. */
function joined(tests: readonly js.Expression[], operator: "&&" | "||", decisive: boolean): js.Expression {
  if (tests.some((test) => js.isLiteral(test, decisive))) return js.literal(decisive);
  const open = tests.filter((test) => !js.isLiteral(test, !decisive));
  return open.length === 0 ? js.literal(!decisive) : open.reduce((left, right) => js.binary(left, operator, right));
}
