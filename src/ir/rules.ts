/**
 * Folds an operation, or rewrites it to a simpler one. Every rule gives the same bits for every input, NaN, −0 and
 * wrapping included: so `x * 1` is `x`, but `x + 0` and `x * 0` stay unless `x` is an integer.
 */
import {
  isVector,
  laneWise,
  literal,
  literalLike,
  sameOperand,
  storedScalar,
  type IrType,
  type Literal,
  type Operand,
  type Typed,
} from "./ir.ts";
import { evaluatePrimitive, fitTo, INTEGER_RANGES, isInteger, primitives, type PrimitiveName } from "./primitives.ts";
import { isFloat, isNarrow } from "../typed/types.ts";
import { computeOf, match, type Definitions } from "./definitions.ts";

/** The operation in hand, with the means to look behind its operands and to make others. */
export interface RuleContext {
  readonly operation: PrimitiveName;
  readonly operands: readonly Operand[];
  readonly type: IrType;
  /** The result's type in full, which a primitive that works across lanes must be told. */
  readonly result?: Typed;
  readonly fast: boolean;
  readonly definitions: Definitions;
  /** Makes an operation, of the type of this one unless it is a test or `type` is given. */
  make(operation: PrimitiveName, operands: readonly Operand[], type?: IrType): Operand;
}

/** Something simpler with the same value, if there is one. */
export function applyRules(context: RuleContext): Operand | undefined {
  if (primitives[context.operation].across) return foldAcrossLanes(context);
  return context.operands.some(isVector) ? applyInEachLane(context) : applyScalarRules(context);
}

/** A rule holds in every lane, once the literals that it writes are vectors too. No rule knows of narrow lanes. */
function applyInEachLane(context: RuleContext): Operand | undefined {
  if (context.operation !== "select" && context.operands.some(({ bits }) => bits)) return undefined;
  const spread = (operand: Operand): Operand =>
    isLiteral(operand) && !isVector(operand)
      ? literalLike(laneWise(operand.type, context.operands), operand.value)
      : operand;
  const simpler = applyScalarRules({
    ...context,
    make: (name, parts, type) => context.make(name, parts.map(spread), type),
  });
  return simpler && spread(simpler);
}

function foldAcrossLanes({
  operation,
  operands,
  type,
  result = { type },
  definitions,
}: RuleContext): Operand | undefined {
  const [first, second] = operands;
  const picks = operation === "splat" || operation === "lane" || operation === "any" || operation === "shuffle";
  const isConstant = isLiteral(first) && operands.every((other) => !isVector(other) || sameOperand(other, first));
  if (picks && isConstant && !result.bits) return literalLike(result, first.value);
  if (operation !== "lane" || !isLiteral(second) || first.bits) return undefined;
  return match(definitions, first, "splat")?.[0] ?? match(definitions, first, "vector")?.[second.value];
}

function applyScalarRules(context: RuleContext): Operand | undefined {
  const { operation, operands } = context;
  const { inexact, commutes } = primitives[operation];
  if (operands.every(isLiteral)) return inexact ? undefined : fold(context, operands);
  for (const rule of rules[operation] ?? []) {
    const simpler = rule(operands, context) || (commutes && rule([operands[1], operands[0]], context));
    if (simpler) return simpler;
  }
  return undefined;
}

/** For integers, the test that is true where another is false. With NaN, only the first two are opposites. */
export const OPPOSITES: Partial<Record<PrimitiveName, PrimitiveName>> = {
  equal: "notEqual",
  notEqual: "equal",
  less: "greaterOrEqual",
  lessOrEqual: "greater",
  greater: "lessOrEqual",
  greaterOrEqual: "less",
};

/** A rule for an operation that commutes is tried both ways round. */
type Rule = (operands: readonly Operand[], context: RuleContext) => Operand | false | undefined;

const idempotent: Rule = ([a], context) => inner(context, a, context.operation) && a;
const ofItself: Rule = ([a, b]) => a === b && a;
const wholeAlready: Rule = ([a], { type }) => isInteger(type) && a;
const byZeroBits: Rule = ([a, b]) => isLiteral(b) && (b.value & 31) === 0 && a;
const cancelsItself: Rule = ([a], context) => inner(context, a, context.operation);
const reflexive =
  (holds: boolean): Rule =>
  ([a, b]) =>
    a === b && !isFloat(a.type) && literal("bool", Number(holds));
const narrowing: Rule[] = [idempotent, intoLiteralChoices, narrowsWidenedInteger];

const rules: Partial<Record<PrimitiveName, readonly Rule[]>> = {
  add: [
    ([a, b], context) => is(b, 0) && neverNegativeZero(context, a) && a,
    ([a, b]) => is(b, -0) && a,
    addsBackSubtrahend,
    ([a, b], context) => when(inner(context, b, "negate"), (negated) => context.make("subtract", [a, negated])),
    gatherOffsets,
  ],
  subtract: [
    ([a, b]) => is(b, 0) && a,
    ([a, b], { type }) => isInteger(type) && a === b && literal(type, 0),
    ([a, b], context) => isInteger(context.type) && is(a, 0) && context.make("negate", [b]),
    ([a, b], context) => when(inner(context, b, "negate"), (negated) => context.make("add", [a, negated])),
    ([a, b], context) =>
      isInteger(context.type) && when(match(context.definitions, a, "add"), (terms) => other(terms, b)),
    gatherOffsets,
  ],
  multiply: [
    ([a, b]) => is(b, 1) && a,
    ([a, b], context) => is(b, -1) && context.make("negate", [a]),
    ([, b], { type }) => isInteger(type) && is(b, 0) && b,
  ],
  divide: [
    ([a, b]) => is(b, 1) && a,
    ([a, b], context) => isOneOrNaN(context, b) && context.make("multiply", [a, b]),
    ([a, b], context) => when(reciprocalOf(b, context), (reciprocal) => context.make("multiply", [a, reciprocal])),
  ],
  negate: [cancelsItself],
  quotient: [([a, b], { type }) => isInteger(type) && is(b, 1) && a],
  modulo: [
    ([a, b], context) =>
      isInteger(context.type) && isPowerOfTwo(b) && context.make("and", [a, literal(context.type, b.value - 1)]),
  ],
  abs: [
    idempotent,
    ([a], context) =>
      context.type !== "u32" && when(inner(context, a, "negate"), (negated) => context.make("abs", [negated])),
  ],
  floor: [wholeAlready, idempotent],
  ceil: [wholeAlready, idempotent],
  trunc: [wholeAlready, idempotent],
  round: [wholeAlready, idempotent],
  min: [ofItself, ([a, b], { type }) => is(b, isInteger(type) ? INTEGER_RANGES[type][1] : Infinity) && a],
  max: [ofItself, ([a, b], { type }) => is(b, isInteger(type) ? INTEGER_RANGES[type][0] : -Infinity) && a],

  and: [ofItself, ([, b]) => is(b, 0) && b, ([a, b]) => isAllOnes(b) && a],
  or: [ofItself, ([a, b]) => is(b, 0) && a, ([, b]) => isAllOnes(b) && b],
  xor: [([a, b]) => is(b, 0) && a, ([a, b], { type }) => a === b && literal(type, 0)],
  not: [cancelsItself, oppositeTest],
  shiftLeft: [byZeroBits],
  shiftRight: [byZeroBits],
  shiftRightLogical: [byZeroBits],

  equal: [
    reflexive(true),
    ([a, b], context) => isTruth(b) && (b.value ? a : context.make("not", [a])),
    ([a, b], context) => isLiteral(b) && b.value === 0 && isOverInteger(a, context) && literal("bool", 0),
  ],
  notEqual: [reflexive(false), ([a, b], context) => isTruth(b) && (b.value ? context.make("not", [a]) : a)],
  less: [reflexive(false)],
  lessOrEqual: [reflexive(true)],
  greater: [reflexive(false)],
  greaterOrEqual: [reflexive(true)],

  select: [
    ([condition, a, b]) => isLiteral(condition) && (condition.value ? a : b),
    ([, a, b]) => sameOperand(a, b) && a,
    ([condition, a, b], context) =>
      when(inner(context, condition, "not"), (test) => context.make("select", [test, b, a])),
    ([condition, a, b], context) => isTruth(b) && !b.value && context.make("and", [condition, a]),
    ([condition, a, b], context) => isTruth(a) && a.value === 1 && context.make("or", [condition, b]),
    ([condition, a, b], context) => isTruth(b) && context.make("or", [context.make("not", [condition]), a]),
    ([condition, a, b], context) => isTruth(a) && context.make("and", [context.make("not", [condition]), b]),
    choosesExtreme,
  ],
  pick: [
    ([index, ...options]) => isLiteral(index) && (options[index.value] ?? options[0]),
    ([, first, ...rest]) => rest.every((option) => sameOperand(option, first)) && first,
    flattenLiteralPicks,
  ],

  convert: [([a], { type }) => a.type === type && a, convertsExactValue, intoLiteralChoices],
  wrap: [([a], context) => when(widenedInteger(context, a), (integer) => context.make("convert", [integer]))],
  roundToF32: [idempotent, ([a], context) => holdsF32(context, a) && a, intoLiteralChoices],
  toU8: narrowing,
  toI8: narrowing,
  toU16: narrowing,
  toI16: narrowing,
};

function fold({ operation, type }: RuleContext, operands: readonly Literal[]): Literal {
  const values = operands.map((operand) => operand.value);
  return literal(type, evaluatePrimitive(operation, values, operands[operands.length - 1].type, type));
}

/** `(x + 2) - 1` is `x + 1`, and `(x + 1) + y` is left alone. */
function gatherOffsets([a, b]: readonly Operand[], context: RuleContext): Operand | undefined {
  if (!isInteger(context.type) || !isLiteral(b)) return undefined;
  const sum = match(context.definitions, a, "add");
  const [left, right] = sum ?? match(context.definitions, a, "subtract") ?? [a, a];
  let [base, offset] = [a, 0];
  if (isLiteral(right)) [base, offset] = [left, sum ? right.value : -right.value];
  else if (isLiteral(left) && sum) [base, offset] = [right, left.value];

  const total = (context.operation === "add" ? offset + b.value : offset - b.value) | 0;
  const subtracts = context.type === "i32" && total < 0 && total !== -(2 ** 31);
  const isAsWritten = base === a && (!subtracts || context.operation === "subtract");
  if (isAsWritten) return undefined;
  if (subtracts) return context.make("subtract", [base, literal("i32", -total)]);
  return context.make("add", [base, literal(context.type, fitTo(context.type, total))]);
}

/** For integers, `a + (x - a)` is `x`. */
function addsBackSubtrahend([a, b]: readonly Operand[], context: RuleContext): Operand | undefined {
  const difference = isInteger(context.type) ? match(context.definitions, b, "subtract") : undefined;
  return difference && sameOperand(difference[1], a) ? difference[0] : undefined;
}

/** Exact for a power of two; `@fast` allows the rest. */
function reciprocalOf(divisor: Operand, { type, fast }: RuleContext): Literal | undefined {
  if (!isLiteral(divisor)) return undefined;
  const exponent = Math.round(Math.log2(Math.abs(divisor.value)));
  const allowed = Math.abs(exponent) < 100 && (fast || Math.abs(divisor.value) === 2 ** exponent);
  return allowed ? literal(type, fitTo(type, 1 / divisor.value)) : undefined;
}

function oppositeTest([a]: readonly Operand[], context: RuleContext): Operand | undefined {
  const test = computeOf(context.definitions, a);
  const opposite = test && OPPOSITES[test.operation];
  if (!opposite || (isFloat(test.operands[0].type) && !primitives[opposite].commutes)) return undefined;
  return context.make(opposite, test.operands);
}

/** For integers, `a < b ? a : b` is `min(a, b)`. */
function choosesExtreme([condition, a, b]: readonly Operand[], context: RuleContext): Operand | undefined {
  const test = computeOf(context.definitions, condition);
  const takesLess = test?.operation === "less" || test?.operation === "lessOrEqual";
  const takesGreater = test?.operation === "greater" || test?.operation === "greaterOrEqual";
  if (!isInteger(context.type) || !(takesLess || takesGreater)) return undefined;
  const [left, right] = test.operands;
  if (sameOperand(left, a) && sameOperand(right, b)) return context.make(takesLess ? "min" : "max", [b, a]);
  return sameOperand(left, b) && sameOperand(right, a) ? context.make(takesLess ? "max" : "min", [b, a]) : undefined;
}

/** `weights[j][i]` is one choice among all the weights. */
function flattenLiteralPicks([outer, ...options]: readonly Operand[], context: RuleContext): Operand | undefined {
  const rows: Operand[][] = [];
  let index: Operand | undefined;
  for (const option of options) {
    const [rowIndex, ...row] = match(context.definitions, option, "pick") ?? [];
    if (row.length > 0 && (rowIndex !== (index ??= rowIndex) || !row.every(isLiteral))) return undefined;
    if (row.length === 0 && !isLiteral(option)) return undefined;
    rows.push(row.length > 0 ? row : [option]);
  }
  const width = Math.max(...rows.map((row) => row.length));
  if (!index || rows.some((row) => row.length !== 1 && row.length !== width)) return undefined;
  const flat = rows.flatMap((row) => (row.length === 1 ? Array<Operand>(width).fill(row[0]) : row));
  const rowStart = context.make("multiply", [outer, literal("i32", width)], "i32");
  return context.make("pick", [context.make("add", [rowStart, index], "i32"), ...flat]);
}

/** `f32(c ? 1 : 2)` is `c ? f32(1) : f32(2)`. */
function intoLiteralChoices([a]: readonly Operand[], context: RuleContext): Operand | undefined {
  const choice = computeOf(context.definitions, a);
  if (choice?.operation !== "select" && choice?.operation !== "pick") return undefined;
  const [selector, ...options] = choice.operands;
  if (!options.every(isLiteral)) return undefined;
  return context.make(choice.operation, [selector, ...options.map((option) => fold(context, [option]))]);
}

/** A conversion by way of `f64`, which holds every scalar exactly, can go straight there. */
function convertsExactValue([a]: readonly Operand[], context: RuleContext): Operand | undefined {
  const source = inner(context, a, "convert");
  if (!source) return undefined;
  if (source.type === context.type && isInteger(a.type) && isInteger(source.type)) return source;
  const saturates = isInteger(source.type) && isInteger(context.type) && source.type !== context.type;
  return a.type === "f64" && !saturates ? context.make("convert", [source]) : undefined;
}

/** An integer that an `f32` cannot hold saturates whether or not it was rounded. */
function narrowsWidenedInteger([a]: readonly Operand[], context: RuleContext): Operand | undefined {
  const float = inner(context, a, "roundToF32") ?? a;
  const source = isFloat(float.type) ? inner(context, float, "convert") : undefined;
  return source && isInteger(source.type) ? context.make(context.operation, [source]) : undefined;
}

function widenedInteger(context: RuleContext, operand: Operand): Operand | undefined {
  const source = inner(context, operand, "convert");
  return source && operand.type === "f64" && isInteger(source.type) ? source : undefined;
}

function holdsF32(context: RuleContext, operand: Operand): boolean {
  const statement = context.definitions.get(operand);
  if (statement?.kind === "load") return storedScalar(statement.access) === "f32";
  const source = inner(context, operand, "convert");
  const origin = source && context.definitions.get(source);
  return source?.type === "f32" || (origin?.kind === "load" && isNarrow(storedScalar(origin.access)));
}

/** Only −0 is changed by adding 0, and a sum is −0 only if both its terms are. */
function neverNegativeZero(context: RuleContext, operand: Operand, depth = 4): boolean {
  if (!isFloat(operand.type)) return true;
  if (isLiteral(operand)) return !Object.is(operand.value, -0);
  const compute = computeOf(context.definitions, operand);
  if (!compute || depth === 0) return false;
  const [a, b] = compute.operands;
  const scalesInteger = (factor: Operand, scaled: Operand): boolean =>
    isLiteral(factor) && factor.value > 0 && isInteger(inner(context, scaled, "convert")?.type ?? "f64");
  switch (compute.operation) {
    case "abs":
    case "exp":
      return true;
    case "convert":
      return !isFloat(a.type);
    case "multiply":
      return a === b || scalesInteger(a, b) || scalesInteger(b, a);
    case "add":
      return neverNegativeZero(context, a, depth - 1) || neverNegativeZero(context, b, depth - 1);
    default:
      return false;
  }
}

/** `0 * x + 0 * y + 1`, the w that an affine matrix gives, is its own reciprocal. */
function isOneOrNaN(context: RuleContext, operand: Operand): boolean {
  const [a, b] = match(context.definitions, operand, "add") ?? [];
  return b !== undefined && is(b, 1) && isZeroOrNaN(context, a);
}

function isZeroOrNaN(context: RuleContext, operand: Operand, depth = 4): boolean {
  const { operation, operands = [] } = computeOf(context.definitions, operand) ?? {};
  if (operation === "multiply") return operands.some((factor) => is(factor, 0));
  return operation === "add" && depth > 0 && operands.every((term) => isZeroOrNaN(context, term, depth - 1));
}

/** The first operand of `operand`, if it is the result of that operation. */
function inner(context: RuleContext, operand: Operand, operation: PrimitiveName): Operand | undefined {
  return match(context.definitions, operand, operation)?.[0];
}

function other([a, b]: readonly Operand[], one: Operand): Operand | undefined {
  if (a === one) return b;
  return b === one ? a : undefined;
}

function when<Found>(found: Found | undefined, use: (found: Found) => Operand | undefined): Operand | undefined {
  return found === undefined ? undefined : use(found);
}

function is(operand: Operand, value: number): boolean {
  return isLiteral(operand) && Object.is(operand.value, value);
}

/** `1 / n`, as in the slope of a mean, is never zero: no integer is large enough to make it underflow. */
function isOverInteger(operand: Operand, { definitions }: RuleContext): boolean {
  const [dividend, divisor] = match(definitions, operand, "divide") ?? [];
  if (dividend?.kind !== "literal" || !(Math.abs(dividend.value) >= 1)) return false;
  const [source] = match(definitions, divisor, "convert") ?? [];
  return source !== undefined && isInteger(source.type);
}

function isLiteral(operand: Operand): operand is Literal {
  return operand.kind === "literal";
}

function isTruth(operand: Operand): operand is Literal & { type: "bool" } {
  return isLiteral(operand) && operand.type === "bool";
}

function isAllOnes(operand: Operand): boolean {
  return isLiteral(operand) && (operand.type === "bool" ? operand.value === 1 : (operand.value | 0) === -1);
}

export function isPowerOfTwo(operand: Operand): operand is Literal {
  return isLiteral(operand) && operand.value >= 1 && (operand.value & (operand.value - 1)) === 0;
}
