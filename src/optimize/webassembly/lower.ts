/**
 * Rewrites a function with only the primitives that WebAssembly has, so that the cost model sees the real work.
 *
 *     round(x)   →   up = ceil(x); up - 0.5 > x ? up - 1 : up
 */
import { Builder, copy } from "../../ir/builder.ts";
import { computeOf, definitionsIn, type Compute, type Definitions } from "../../ir/definitions.ts";
import {
  literal,
  storedScalar,
  type Body,
  type IrFunction,
  type IrType,
  type Operand,
  type StatementOf,
} from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, NARROWED, type PrimitiveName } from "../../ir/primitives.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { isPowerOfTwo } from "../../ir/rules.ts";

export function lower(fn: IrFunction): IrFunction {
  const definitions = definitionsIn(fn.body);
  const body = rewriteStatements(fn.body, (statement) => {
    if (statement.kind === "load" || statement.kind === "store") return separateConversion(statement);
    if (statement.kind !== "compute") return undefined;
    const build = new LoweringBuilder({ span: statement.span });
    const lowered = addsOrNot(statement, definitions, build) ?? expand(statement.operation, statement.operands, build);
    return lowered && [...build.statements, copy(statement.span, statement.result, lowered)];
  });
  return withBody(fn, body);
}

/** Lowers what it is given to write, so one expansion may use another. */
class LoweringBuilder extends Builder {
  override apply(operation: PrimitiveName, operands: readonly Operand[], type?: IrType): Operand {
    return expand(operation, operands, this) ?? super.apply(operation, operands, type);
  }
}

/** For integers, `c ? n + x : n` is `n + (c ? x : 0)`, which needs no blend, and is plainly a sum. */
function addsOrNot(
  { operation, operands, result }: Compute,
  definitions: Definitions,
  build: Builder,
): Operand | undefined {
  if (operation !== "select" || !isInteger(result.type)) return undefined;
  const [condition, ...options] = operands;
  for (const [changed, kept] of [options, options.toReversed()]) {
    const { operation: step, operands: [a, b] = [] } = computeOf(definitions, changed) ?? {};
    if (kept.kind !== "value" || !((step === "add" && b === kept) || a === kept)) continue;
    if (step !== "add" && step !== "subtract") continue;
    const terms = options.map((option) => (option === kept ? literal(result.type, 0) : a === kept ? b : a));
    return build.compute(step, kept, build.compute("select", condition, ...terms));
  }
  return undefined;
}

function separateConversion(statement: StatementOf<"load" | "store">): Body | undefined {
  const { span, access } = statement;
  const stored = storedScalar(access);
  const held = statement.kind === "load" ? statement.result : statement.value;
  if ((stored !== "f32" && stored !== "f64") || held.type === stored) return undefined;
  const build = new Builder({ span });
  if (statement.kind === "store") build.store(access, build.convert(stored, held));
  else build.append(copy(span, statement.result, build.convert(held.type, build.load(access, stored))));
  return build.statements;
}

function expand(operation: PrimitiveName, operands: readonly Operand[], builder: Builder): Operand | undefined {
  const [make, cast] = [builder.compute.bind(builder), builder.convert.bind(builder)];
  const [a, b] = operands;
  const whole = isInteger(a.type);
  const narrow = NARROWED[operation];
  if (narrow && whole) {
    const [lowest, highest] = INTEGER_RANGES[narrow];
    return a.type === "u32" ? cast("i32", make("min", a, highest)) : make("max", make("min", a, highest), lowest);
  }
  switch (operation) {
    case "floor":
    case "ceil":
    case "trunc":
      return whole ? a : undefined;
    case "round": {
      if (whole) return a;
      const up = make("ceil", a);
      return make("select", make("greater", make("subtract", up, 0.5), a), make("subtract", up, 1), up);
    }
    case "abs":
      return a.type === "u32" ? a : undefined;
    case "sign":
      if (a.type === "u32") return make("min", a, 1);
      if (whole) return make("max", make("min", a, 1), -1);
      return make("select", make("greater", a, 0), 1, make("select", make("less", a, 0), -1, a));
    case "quotient":
      return whole ? quotientByShifts(a, b, builder) : make("trunc", make("divide", a, b));
    case "remainder": {
      if (a.type === "u32" && isPowerOfTwo(b)) return make("modulo", a, b);
      const quotient = whole ? quotientByShifts(a, b, builder) : undefined;
      return quotient && make("subtract", a, make("multiply", quotient, b));
    }
    case "modulo":
    case "wrapIndex":
      return modulo(a, b, builder);
    case "isNaN":
      return make("notEqual", a, a);
    case "isFinite":
      return make("less", make("abs", a), Infinity);
    case "pick":
      return operands.slice(1).reduce((rest, option, place) => make("select", make("equal", a, place), option, rest));
    case "roundToF32":
      return cast("f64", cast("f32", a));
    case "inRange":
      return builder.isBelow(a, b);
    case "clampIndex":
      return make("max", make("min", a, make("subtract", b, 1)), 0);
    case "mirrorIndex": {
      // Index -1 - i mirrors to the same place as i, and twice an extent always fits a u32.
      const extent = cast("u32", b);
      const period = make("add", extent, extent);
      const phase = make("remainder", cast("u32", make("xor", a, make("shiftRight", a, 31))), period);
      return cast("i32", make("min", phase, make("subtract", make("subtract", period, 1), phase)));
    }
    default:
      return undefined;
  }
}

function quotientByShifts(a: Operand, b: Operand, builder: Builder): Operand | undefined {
  const make = builder.compute.bind(builder);
  if (!isPowerOfTwo(b)) return undefined;
  const bits = Math.log2(b.value);
  if (a.type === "u32") return make("shiftRightLogical", a, bits);
  const towardZero = make("and", make("shiftRight", a, 31), b.value - 1);
  return make("shiftRight", make("add", a, towardZero), bits);
}

function modulo(a: Operand, b: Operand, builder: Builder): Operand {
  const make = builder.compute.bind(builder);
  if (isInteger(a.type) && isPowerOfTwo(b)) return make("and", a, b.value - 1);
  const rest = make("remainder", a, b);
  if (a.type === "u32") return rest;
  const negative = make("less", b, 0);
  const moved = make("select", make("xor", make("less", rest, 0), negative), make("add", rest, b), rest);
  const zero = isInteger(a.type) ? rest : make("select", negative, literal(a.type, -0), 0);
  return make("select", make("equal", rest, 0), zero, moved);
}
