/**
 * Prints a variable that one `if` fills in as a conditional expression.
 *
 *     let scale = 0;  if (n !== 0) scale = 1 / n;   →   const scale = n !== 0 ? 1 / n : 0;
 */
import type { Variable } from "../../ir/ir.ts";
import { line, type Code } from "../code.ts";
import { conditional, type Expression } from "./expression.ts";
import { isSilent } from "./inlining.ts";
import { inputsOf, type Step, type Steps } from "./steps.ts";
import { declaration, expressionOf, printValue, testOf, type Point, type Printer } from "./values.ts";

/** More values than this in the test and branches together would make too long a line. */
const MOST_VALUES = 12;

/** If the pattern starts at `first`, its code and the position of its last step. */
export function printChoice(
  printer: Printer,
  steps: Steps,
  first: number,
  point: Point,
): { readonly code: Code; readonly last: number } | undefined {
  const { plan } = printer;
  const declare = steps[first];
  if (declare.kind !== "declare" || declare.initial.kind !== "literal") return undefined;
  const { variable, initial } = declare;
  const isQuiet = (step: Step): boolean => isSilent(plan, step) && !(step.kind === "get" && step.variable === variable);
  let last = first + 1;
  while (last < steps.length && isQuiet(steps[last])) last++;
  const test = steps.at(last);
  if (test?.kind !== "if") return undefined;

  // A branch that is left out gives the initial value.
  const branches = [test.then, test.otherwise].filter((branch) => branch.length > 0);
  const fills = (branch: Steps): boolean => sets(branch.at(-1)!, variable) && branch.slice(0, -1).every(isQuiet);
  if (!branches.every(fills) || last - first + branches.flat().length > MOST_VALUES) return undefined;

  function valueOf(branch: Steps): Expression {
    for (const step of branch) if (isSilent(plan, step)) printValue(printer, step, point);
    const set = branch.at(-1);
    return expressionOf(printer, set?.kind === "set" ? set.value : initial, point);
  }
  valueOf(steps.slice(first + 1, last));
  const value = conditional(testOf(printer, test, point), valueOf(test.then), valueOf(test.otherwise));
  const isAssigned = plan.assignments.get(variable)! > branches.length;
  const inputs = [test, ...branches.flat()].flatMap(inputsOf);
  const annotated = value.literalType || (point.inLoop && inputs.some((input) => printer.annotated.has(input)));
  return { code: line(declaration(printer, variable, value, { isAssigned, annotated }, point), test.span), last };
}

function sets(step: Step, variable: Variable): boolean {
  return step.kind === "set" && step.variable === variable;
}
