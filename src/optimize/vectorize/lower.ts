/**
 * Rewrites a function with fewer kinds of primitive, so that the cost model sees the real work and each back end,
 * scalar or in lanes, has less to know.
 *
 *     round(x)                        →   up = ceil(x); up - 0.5 > x ? up - 1 : up
 *     if (c) { A } else { B; exit }   →   if (c) { } else { B; exit }  A
 */
import {
  literal,
  newValue,
  type Body,
  type IrFunction,
  type IrType,
  type Operand,
  type Statement,
  type StatementOf,
} from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger, resultTypeOf, type PrimitiveName } from "../../ir/primitives.ts";
import { mapBodies } from "../../ir/walk.ts";

export function lower(fn: IrFunction): IrFunction {
  return { ...fn, body: lowerBody(fn.body) };
}

function lowerBody(body: Body): Body {
  return body.flatMap((statement) => lowerStatement(mapBodies(statement, lowerBody)));
}

function lowerStatement(statement: Statement): Body {
  switch (statement.kind) {
    case "compute":
      return lowerCompute(statement);
    case "load":
    case "store":
      return separateConversion(statement);
    case "if":
      return flattenExit(statement);
    default:
      return [statement];
  }
}

/** What follows an exit is then under no test of its own, so lanes need not blend what it assigns. */
function flattenExit(test: StatementOf<"if">): Body {
  if (test.then.at(-1)?.kind === "exit" && test.otherwise.at(-1)?.kind !== "exit") {
    return [{ ...test, otherwise: [] }, ...test.otherwise];
  }
  if (test.otherwise.at(-1)?.kind === "exit" && test.then.at(-1)?.kind !== "exit") {
    return [{ ...test, then: [] }, ...test.then];
  }
  return [test];
}

function separateConversion(statement: StatementOf<"load" | "store">): Body {
  const { span, access } = statement;
  const stored = access.buffer.scalar;
  const held = statement.kind === "load" ? statement.result : statement.value;
  if ((stored !== "f32" && stored !== "f64") || held.type === stored) return [statement];
  const raw = newValue(stored);
  return statement.kind === "load"
    ? [
        { ...statement, result: raw },
        { kind: "compute", span, result: statement.result, operation: "convert", operands: [raw] },
      ]
    : [
        { kind: "compute", span, result: raw, operation: "convert", operands: [held] },
        { ...statement, value: raw },
      ];
}

/** A number stands for a literal of the same type as the last operand that is not one. */
type Term = Operand | number;

interface Builder {
  readonly make: (operation: PrimitiveName, ...terms: Term[]) => Operand;
  readonly cast: (type: IrType, operand: Operand) => Operand;
}

function lowerCompute(statement: StatementOf<"compute">): Body {
  const lowered: StatementOf<"compute">[] = [];
  const push = (type: IrType, operation: PrimitiveName, operands: readonly Operand[]): Operand => {
    const result = newValue(type);
    lowered.push({ kind: "compute", span: statement.span, result, operation, operands });
    return result;
  };
  const builder: Builder = {
    make(operation, ...terms) {
      const { type } = terms.findLast((term) => typeof term !== "number") ?? statement.result;
      const operands = terms.map((term) => (typeof term === "number" ? literal(type, term) : term));
      return push(resultTypeOf(operation, operands), operation, operands);
    },
    cast: (type, operand) => push(type, "convert", [operand]),
  };
  const outcome = expand(statement, builder);
  if (!outcome) return [statement];
  const last = lowered.at(-1);
  const closing = last?.result === outcome ? lowered.pop() : undefined;
  const { operation, operands } = closing ?? { operation: "convert" as const, operands: [outcome] };
  return lowerBody([
    ...lowered,
    { kind: "compute", span: statement.span, result: statement.result, operation, operands },
  ]);
}

function expand({ operation, operands }: StatementOf<"compute">, builder: Builder): Operand | undefined {
  const { make, cast } = builder;
  const [a, b] = operands;
  const whole = isInteger(a.type);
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
      if (a.type === "u32" && powerOfTwo(b) !== undefined) return make("modulo", a, b);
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
    case "toU8":
    case "toI8":
    case "toU16":
    case "toI16": {
      const [lowest, highest] = INTEGER_RANGES[NARROWED[operation]];
      if (a.type === "u32") return cast("i32", make("min", a, highest));
      return whole ? make("max", make("min", a, highest), lowest) : undefined;
    }
    case "inRange":
      return make("less", cast("u32", a), cast("u32", b));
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

/** The narrow type that each narrowing primitive gives. */
export const NARROWED = { toU8: "u8", toI8: "i8", toU16: "u16", toI16: "i16" } as const;

function quotientByShifts(a: Operand, b: Operand, { make }: Builder): Operand | undefined {
  const bits = powerOfTwo(b);
  if (bits === undefined) return undefined;
  if (a.type === "u32") return make("shiftRightLogical", a, bits);
  const towardZero = make("and", make("shiftRight", a, 31), 2 ** bits - 1);
  return make("shiftRight", make("add", a, towardZero), bits);
}

function modulo(a: Operand, b: Operand, { make }: Builder): Operand {
  const bits = isInteger(a.type) ? powerOfTwo(b) : undefined;
  if (bits !== undefined) return make("and", a, 2 ** bits - 1);
  const rest = make("remainder", a, b);
  if (a.type === "u32") return rest;
  const negative = make("less", b, 0);
  const moved = make("select", make("xor", make("less", rest, 0), negative), make("add", rest, b), rest);
  const zero = isInteger(a.type) ? rest : make("select", negative, literal(a.type, -0), 0);
  return make("select", make("equal", rest, 0), zero, moved);
}

function powerOfTwo(operand: Operand): number | undefined {
  if (operand.kind !== "literal" || operand.value < 1) return undefined;
  const bits = 31 - Math.clz32(operand.value);
  return 2 ** bits === operand.value ? bits : undefined;
}
