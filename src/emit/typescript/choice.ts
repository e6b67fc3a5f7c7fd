/**
 * Writes a variable that one `if` fills in as a conditional expression.
 *
 *     let scale = 0;  if (n !== 0) scale = 1 / n;   →   const scale = n !== 0 ? 1 / n : 0;
 */
import { joinSpans } from "../../../grammar/source.ts";
import type { Variable } from "../../ir/ir.ts";
import type { Code } from "../tree/nodes.ts";
import { testOf, valueOf, type Context, type Point } from "./context.ts";
import { isSilent } from "./inlining.ts";
import { inputsOf, type Lowered, type LoweredBody } from "./lower/lowered.ts";
import { conditional, type Translated } from "./translated.ts";
import { declareVariable, translateValue } from "./values.ts";

/** More values than this in the test and branches together would make too long a line. */
const MOST_VALUES = 12;

/** If the pattern starts at `first`, its code and the position of its last statement. */
export function translateChoice(
  context: Context,
  statements: LoweredBody,
  first: number,
  point: Point,
): { readonly code: Code; readonly last: number } | undefined {
  const { plan } = context;
  const declare = statements[first];
  if (declare.kind !== "declare" || declare.initial.kind !== "literal") return undefined;
  const { variable, initial } = declare;
  const isQuiet = (statement: Lowered): boolean =>
    isSilent(plan, statement) && !(statement.kind === "get" && statement.variable === variable);
  let last = first + 1;
  while (last < statements.length && isQuiet(statements[last])) last++;
  const test = statements.at(last);
  if (test?.kind !== "if") return undefined;

  // A branch that is left out gives the initial value.
  const branches = [test.then, test.otherwise].filter((branch) => branch.length > 0);
  const fills = (branch: LoweredBody): boolean => sets(branch.at(-1)!, variable) && branch.slice(0, -1).every(isQuiet);
  if (!branches.every(fills) || last - first + branches.flat().length > MOST_VALUES) return undefined;

  function outcomeOf(branch: LoweredBody): Translated {
    for (const statement of branch) if (isSilent(plan, statement)) translateValue(context, statement, point);
    const set = branch.at(-1);
    return valueOf(context, set?.kind === "set" ? set.value : initial, point);
  }
  outcomeOf(statements.slice(first + 1, last));
  const value = conditional(testOf(context, test, point), outcomeOf(test.then), outcomeOf(test.otherwise));
  const isAssigned = plan.assignments.get(variable)! > branches.length;
  const inputs = [test, ...branches.flat()].flatMap(inputsOf);
  const needsType = value.literalType || (point.inLoop && inputs.some((input) => context.annotated.has(input)));
  const span = joinSpans(
    test.span,
    branches.map((branch) => branch.at(-1)!.span),
  );
  return { code: declareVariable(context, variable, value, { isAssigned, needsType, span }, point), last };
}

function sets(statement: Lowered, variable: Variable): boolean {
  return statement.kind === "set" && statement.variable === variable;
}
