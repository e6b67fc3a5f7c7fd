/**
 * Moves arithmetic that only one branch uses into that branch. Hoisting leaves much of it ahead of the tests.
 *
 *     push = wind * dt; if (hasWind) { for (…) A(push) } else B   →   if (hasWind) { push = wind * dt; for (…) A(push) } else B
 */
import type { Body, IrFunction, Operand, Statement } from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, operandsOf, walk } from "../../ir/walk.ts";

/** Nothing sinks further than this, so that a long `else if` chain takes linear time. */
const DEPTH = 12;

export function sinkArithmetic(fn: IrFunction): IrFunction {
  return withBody(fn, sinkIn(fn.body, fn.results, DEPTH));
}

function sinkIn(body: Body, results: readonly Operand[], depth: number): Body {
  if (depth === 0) return body;
  const kept: Statement[] = [];
  /** For each value, the one list that has all its uses, last statement first: `kept`, or what goes ahead of an arm. */
  const homes = new Map<Operand, Statement[]>(results.map((result) => [result, kept]));
  const noteUses = (statement: Statement, home: Statement[]): void => {
    for (const operand of operandsOf(statement))
      homes.set(operand, (homes.get(operand) ?? home) === home ? home : kept);
  };
  const arrivals = new Map<Statement, Statement[][]>();
  for (const statement of body.toReversed()) {
    const home = (statement.kind === "compute" && homes.get(statement.result)) || kept;
    home.push(statement);
    noteUses(statement, home);
    const branches = statement.kind === "if" || statement.kind === "switch";
    const lists = bodiesOf(statement).map((inner) => {
      const list = branches ? [] : kept;
      walk(inner, (user) => noteUses(user, list));
      return list;
    });
    if (branches) arrivals.set(statement, lists);
  }
  const sunk = kept.reverse().map((statement) =>
    changeBodies(statement, (inner, position) => {
      const ahead = arrivals.get(statement)?.[position] ?? [];
      return sinkIn(ahead.length > 0 ? [...ahead.toReversed(), ...inner] : inner, [], depth - 1);
    }),
  );
  return orSame(sunk, body);
}
