/** Estimates how often a loop runs, as a formula of the export's arguments. */
import { USUAL_TRIPS } from "../../../analysis/cost.ts";
import { leadingTest, type For } from "../../../analysis/loops.ts";
import { computeOf, match, type Compute } from "../../../ir/definitions.ts";
import { isLoadOrStore, type Loop, type Operand, type Value } from "../../../ir/ir.ts";
import { add, make, multiply, OPERATIONS, subtract, termsIn, type Estimate } from "../../../ir/estimate.ts";
import { isInteger } from "../../../ir/primitives.ts";
import { placesIn } from "../../../ir/walk.ts";
import { followsData, type FunctionFacts } from "../facts.ts";

export interface Arguments {
  readonly facts: FunctionFacts;
  /** What the caller passed, in a callee. */
  readonly passed?: ReadonlyMap<Value, Estimate | undefined>;
}

/** An operand counts as unknown if its formula has more terms than this, or takes more steps to find. */
const MOST_TERMS = 12;
const MOST_STEPS = 200;

/** `range` has the bounds, if the loop itself goes through only a strip of them. */
export function tripsOfLoop(context: Arguments, loop: Loop, range: Loop): Estimate {
  if (loop.kind === "loop" || range.kind === "loop") return tripsOfWhile(context, range) ?? USUAL_TRIPS.loop;
  const [start, end] = [valueOf(context, range.start), valueOf(context, range.end)];
  if (start !== undefined && end !== undefined) return multiply(1 / loop.step, subtract(end, start));
  const extent =
    followsData(context.facts, range.start) || followsData(context.facts, range.end)
      ? undefined
      : extentWalked(context, loop);
  return extent === undefined ? USUAL_TRIPS.for : multiply(1 / Math.abs(loop.step), extent);
}

/** `while (at < n)`, where `at` only ever has something added, is taken to go two at a time. */
function tripsOfWhile(context: Arguments, loop: Loop): Estimate | undefined {
  const { definitions } = context.facts;
  const guard = leadingTest(loop)?.guard;
  const test = guard && computeOf(definitions, guard.condition);
  if (test?.operation !== "greaterOrEqual" && test?.operation !== "greater") return undefined;
  const [counter, limit] = [definitions.get(test.operands[0]), valueOf(context, test.operands[1])];
  if (counter?.kind !== "get" || !isInteger(counter.result.type) || limit === undefined) return undefined;
  const onlyAdds = placesIn(loop.body).every(
    ({ statement }) =>
      statement.kind !== "set" || statement.variable !== counter.variable || match(definitions, statement.value, "add"),
  );
  return onlyAdds ? multiply(0.5, limit) : undefined;
}

/** A loop whose bounds are too intricate most likely goes along the whole of an axis that it indexes. */
function extentWalked(context: Arguments, { index, body }: For): Estimate | undefined {
  for (const { statement } of placesIn(body)) {
    const axis = isLoadOrStore(statement) ? statement.access.indices.indexOf(index) : -1;
    if (isLoadOrStore(statement) && axis >= 0) return valueOf(context, statement.access.extents[axis]);
  }
  return undefined;
}

/** Roughly what an operand is, if the arguments say. A loop's index is taken at its middle. */
export function valueOf({ facts, passed }: Arguments, wanted: Operand): Estimate | undefined {
  let steps = MOST_STEPS;

  function read(operand: Operand): Estimate | undefined {
    if (operand.kind === "literal") return operand.value;
    const definition = facts.definitions.get(operand);
    if (!definition) return passed ? passed.get(operand) : operand;
    if (steps-- <= 0 || (definition.kind !== "for" && definition.kind !== "compute")) return undefined;
    const estimate = definition.kind === "for" ? middleOf(definition) : resultOf(definition);
    return estimate !== undefined && termsIn(estimate) <= MOST_TERMS ? estimate : undefined;
  }

  function middleOf(loop: For): Estimate | undefined {
    const [start, end] = [read(loop.start), read(loop.end)];
    return start === undefined || end === undefined ? undefined : multiply(0.5, add(start, end));
  }

  function resultOf(compute: Compute): Estimate | undefined {
    const [test, ...options] = compute.operands;
    // A bound that is nothing in some rows, as at a border, counts as it is in the others.
    if (compute.operation === "select" && !facts.isKnownOnEntry(test)) {
      const others = options.filter((option) => option.kind !== "literal" || option.value !== 0);
      if (others.length === 1) return read(others[0]);
    }
    const operands = compute.operands.flatMap((operand) => read(operand) ?? []);
    return operands.length === compute.operands.length ? applied(compute, operands) : undefined;
  }
  return read(wanted);
}

function applied({ operation, result }: Compute, operands: readonly Estimate[]): Estimate | undefined {
  const [a, b] = operands;
  if (operation === "convert" || operation === "floor" || operation === "ceil" || operation === "trunc") return a;
  // Rounded down to whole groups.
  if (operation === "and" && typeof b === "number" && b < 0) return a;
  if (operation === "quotient") return make("divide", a, b);
  if (operation === "add" || operation === "subtract") return operation === "add" ? add(a, b) : subtract(a, b);
  if (operation === "negate") return subtract(0, a);
  if (operation.startsWith("shift") && typeof b === "number")
    return multiply(2 ** (operation === "shiftLeft" ? b : -b), a);
  if (result.type === "bool" && operation === "not") return make("equal", a, 0);
  if (result.type === "bool" && (operation === "and" || operation === "or"))
    return make(operation === "and" ? "min" : "max", a, b);
  const known = OPERATIONS.find((name) => name === operation);
  return known && make(known, ...operands);
}
