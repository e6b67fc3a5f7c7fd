/**
 * Removes the tests, checks and index arithmetic that earlier checks, guards and loop bounds have made needless.
 *
 *     assert(n >= 3); if (2 >= n) return -1; check(0 <= 2 < n); xs[2]   →   assert(n >= 3); xs[2]
 */
import { minus, offset } from "../../analysis/index-form.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { assumeVariableBounds, findVariableBounds } from "../../analysis/ranges/variables.ts";
import { copy, Builder } from "../../ir/builder.ts";
import { computeOf, type Compute } from "../../ir/definitions.ts";
import { FALSE, literal, TRUE, type Body, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, NARROWED } from "../../ir/primitives.ts";
import { isPowerOfTwo } from "../../ir/rules.ts";

export function proveRanges(fn: IrFunction): IrFunction {
  const bounds = findVariableBounds(fn);
  return rewriteWithFacts(fn, {
    statement(statement, facts) {
      assumeVariableBounds(statement, bounds, facts);
      return reduceStatement(statement, facts);
    },
  });
}

function reduceStatement(statement: Statement, facts: Facts): Body | undefined {
  if (statement.kind === "for") {
    const [start, end] = [facts.formOf(statement.start), facts.formOf(statement.end)];
    return facts.implies(statement.step > 0 ? minus(start, end) : minus(end, start)) ? [] : undefined;
  }
  if (statement.kind !== "check" && statement.kind !== "if" && statement.kind !== "compute") return undefined;
  const build = new Builder({ span: statement.span }, facts.definitions);
  if (statement.kind === "compute") {
    const reduced = reduceCompute(statement, facts, build);
    return reduced && [...build.statements, copy(statement.span, statement.result, reduced)];
  }
  const condition = reduceTest(statement.condition, facts, build);
  return condition === statement.condition ? undefined : [...build.statements, { ...statement, condition }];
}

/** The part of a test that is still open. */
export function reduceTest(condition: Operand, facts: Facts, build: Builder, depth = 4): Operand {
  if (condition.kind === "literal") return condition;
  const truth = facts.decide(condition);
  if (truth !== undefined) return truth ? TRUE : FALSE;
  const test = computeOf(facts.definitions, condition);
  if (depth === 0 || (test?.operation !== "and" && test?.operation !== "or")) return condition;
  const [a, b] = test.operands;
  const first = reduceTest(a, facts, build, depth - 1);
  const second = facts.within(() => {
    facts.assume(a, test.operation === "and");
    return reduceTest(b, facts, build, depth - 1);
  });
  return first === a && second === b ? condition : build.compute(test.operation, first, second);
}

function reduceCompute({ operation, operands, result }: Compute, facts: Facts, build: Builder): Operand | undefined {
  const [a, b] = operands;
  if (operation === "select") {
    const condition = reduceTest(a, facts, build);
    return condition === a ? undefined : build.compute("select", condition, b, operands[2]);
  }
  if (result.type === "bool") {
    const truth = facts.decide(result);
    return truth === undefined ? undefined : literal("bool", Number(truth));
  }
  if (!isInteger(a.type)) return undefined;
  const atMost = (low: Operand, high: Operand, gap = 0): boolean =>
    facts.implies(offset(minus(facts.formOf(high), facts.formOf(low)), -gap));
  const isNatural = (operand: Operand): boolean => facts.implies(facts.formOf(operand));

  switch (operation) {
    case "min":
    case "max":
      if (atMost(a, b)) return operation === "min" ? a : b;
      if (atMost(b, a)) return operation === "min" ? b : a;
      return undefined;
    case "abs":
      return isNatural(a) ? a : undefined;
    case "clampIndex":
    case "wrapIndex":
    case "mirrorIndex":
      return isNatural(a) && atMost(a, b, 1) ? a : undefined;
    case "modulo":
    case "remainder":
      if (!isNatural(a)) return undefined;
      if (atMost(a, b, 1)) return a;
      if (isPowerOfTwo(b)) return build.compute("and", a, b.value - 1);
      return operation === "modulo" && isNatural(b) ? build.compute("remainder", a, b) : undefined;
    case "quotient":
      if (!isPowerOfTwo(b) || !isNatural(a)) return undefined;
      return build.compute(a.type === "i32" ? "shiftRight" : "shiftRightLogical", a, Math.log2(b.value));
    case "toU8":
    case "toI8":
    case "toU16":
    case "toI16":
      return facts.isWithin(facts.formOf(a), INTEGER_RANGES[NARROWED[operation]!])
        ? build.convert("i32", a)
        : undefined;
    default:
      return undefined;
  }
}
