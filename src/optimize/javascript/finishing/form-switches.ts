/**
 * Makes one `switch` of a chain of tests of one integer, such as a `match` becomes. V8 can jump through a table.
 *
 *     if (k == 0) A else if (k == 1 || k == 7) B else C   →   switch (k) { case 0: A; case 1, 7: B; default: C }
 */
import { alwaysExits } from "../../../analysis/effects.ts";
import { computeOf, definitionsIn, type Definitions } from "../../../ir/definitions.ts";
import type { Body, IrFunction, Operand, Statement } from "../../../ir/ir.ts";
import { isInteger, primitives } from "../../../ir/primitives.ts";
import { changeBodies, orSame, withBody } from "../../../ir/rewrite.ts";

/** With fewer ways to go, the tests are as quick and as clear. */
const FEWEST_WAYS = 3;

/** That `subject` is one of `values`. */
interface Test {
  readonly subject: Operand;
  readonly values: readonly number[];
}

interface Arm extends Test {
  readonly body: Body;
  /** What runs if the test fails. */
  readonly otherwise: Body;
}

export function formSwitches(fn: IrFunction): IrFunction {
  const definitions = definitionsIn(fn.body);
  function formIn(body: Body): Body {
    const out: Statement[] = [];
    let list = body;
    for (let at = 0; at < list.length; at++) {
      const formed = formAt(list, at, definitions);
      if (formed) [list, at] = [formed, 0];
      out.push(changeBodies(list[at], formIn));
    }
    return orSame(out, body);
  }
  return withBody(fn, formIn(fn.body));
}

/** The list from `at` on, with a `switch` for the chain that starts there. */
function formAt(list: Body, at: number, definitions: Definitions): Body | undefined {
  const first = armOf(list[at], definitions);
  if (!first) return undefined;
  const arms = [first];
  const taken = new Set(first.values);
  const ahead: Statement[] = [];
  // Whatever follows an arm that exits is part of its `else`.
  const exits = alwaysExits(first.body);
  const after = exits ? [] : list.slice(at + 1);
  let rest = exits ? [...first.otherwise, ...list.slice(at + 1)] : first.otherwise;
  for (;;) {
    const next = rest.findIndex((statement) => !mayGoAhead(statement));
    const arm = next < 0 ? undefined : armOf(rest[next], definitions);
    if (arm?.subject !== first.subject || arm.values.some((value) => taken.has(value))) break;
    if (next < rest.length - 1 && !alwaysExits(arm.body)) break;
    arms.push(arm);
    for (const value of arm.values) taken.add(value);
    ahead.push(...rest.slice(0, next));
    rest = [...arm.otherwise, ...rest.slice(next + 1)];
  }
  const allExit = arms.every(({ body }) => alwaysExits(body));
  if (arms.length + (allExit || rest.length === 0 ? 0 : 1) < FEWEST_WAYS) return undefined;
  const cases = [...arms.map(({ body }) => body), allExit ? [] : rest];
  const values = arms.map((arm) => arm.values);
  return [
    ...ahead,
    { kind: "switch", span: list[at].span, index: first.subject, cases, values },
    ...(allExit ? rest : after),
  ];
}

function mayGoAhead(statement: Statement): boolean {
  return statement.kind === "get" || (statement.kind === "compute" && !primitives[statement.operation].inexact);
}

function armOf(statement: Statement, definitions: Definitions): Arm | undefined {
  if (statement.kind !== "if") return undefined;
  const { condition, then, otherwise } = statement;
  const test = testOf(condition, true, definitions);
  if (test) return { ...test, body: then, otherwise };
  const opposite = testOf(condition, false, definitions);
  return opposite && { ...opposite, body: otherwise, otherwise: then };
}

/** What it means for a condition to have this outcome. */
function testOf(condition: Operand, outcome: boolean, definitions: Definitions): Test | undefined {
  const { operation, operands: [a, b] = [] } = computeOf(definitions, condition) ?? {};
  if (operation === "not") return testOf(a, !outcome, definitions);
  if (operation === (outcome ? "equal" : "notEqual")) {
    const [subject, value] = a.kind === "literal" ? [b, a] : [a, b];
    return value.kind === "literal" && isInteger(subject.type) ? { subject, values: [value.value] } : undefined;
  }
  if (operation !== (outcome ? "or" : "and")) return undefined;
  const second = testOf(b, outcome, definitions);
  const first = second && testOf(a, outcome, definitions);
  if (!first || first.subject !== second.subject) return undefined;
  return { subject: first.subject, values: [...new Set([...first.values, ...second.values])] };
}
