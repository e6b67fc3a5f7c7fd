/** Appends IR, folding as it goes, so that a derivative has no `1 * x`, `a + -b` or arithmetic on literals. */
import type { Span } from "../../grammar/source.ts";
import { literal, newValue, sameOperand, type IrType, type Operand, type Statement, type Value } from "../ir/ir.ts";
import { evaluatePrimitive, fitTo, primitives, resultTypeOf, type PrimitiveName } from "../ir/primitives.ts";

export interface Writer {
  readonly statements: Statement[];
  /** What each negated value is the negation of. */
  readonly negations: Map<Operand, Operand>;
  /** Taken from the statement being differentiated. */
  readonly span: Span;
  readonly fast?: true;
}

export const TRUE = literal("bool", 1);

export function newWriter(span: Span): Writer {
  return { statements: [], negations: new Map(), span };
}

/** The same writer, for what derives from `origin`. */
export function writerFor(writer: Writer, origin: Statement): Writer {
  return { ...writer, span: origin.span, fast: origin.kind === "compute" ? origin.fast : undefined };
}

/** One operation, exactly as given unless its operands decide it. */
export function compute(
  writer: Writer,
  operation: PrimitiveName,
  operands: readonly Operand[],
  result: Value = newValue(resultTypeOf(operation, operands)),
): Operand {
  const known = fold(operation, operands, result.type);
  if (known) return known;
  writer.statements.push({ kind: "compute", operation, operands, result, span: writer.span, fast: writer.fast });
  return result;
}

function fold(operation: PrimitiveName, operands: readonly Operand[], type: IrType): Operand | undefined {
  const [first, second, third] = operands;
  if (operation === "select" && sameOperand(second, third)) return second;
  if (operation === "select" && first.kind === "literal") return first.value ? second : third;
  if (operation === "pick" && first.kind === "literal") return operands[first.value + 1] ?? second;
  if (primitives[operation].inexact || !operands.every((operand) => operand.kind === "literal")) return undefined;
  const values = operands.map((operand) => operand.value);
  return literal(type, evaluatePrimitive(operation, values, operands[operands.length - 1].type, type));
}

export function add(writer: Writer, a: Operand, b: Operand): Operand {
  const [minusA, minusB] = [writer.negations.get(a), writer.negations.get(b)];
  if (minusA && minusB) return negate(writer, add(writer, minusA, minusB));
  if (minusB) return compute(writer, "subtract", [a, minusB]);
  return minusA ? compute(writer, "subtract", [b, minusA]) : compute(writer, "add", [a, b]);
}

export function multiply(writer: Writer, a: Operand, b: Operand): Operand {
  if (isNumber(a, 1) || isNumber(b, 1)) return isNumber(a, 1) ? b : a;
  if (isNumber(a, -1) || isNumber(b, -1)) return negate(writer, isNumber(a, -1) ? b : a);
  const [minusA, minusB] = [writer.negations.get(a), writer.negations.get(b)];
  if (minusA) return negate(writer, multiply(writer, minusA, b));
  return minusB ? negate(writer, multiply(writer, a, minusB)) : compute(writer, "multiply", [a, b]);
}

export function negate(writer: Writer, operand: Operand): Operand {
  const original = writer.negations.get(operand);
  if (original) return original;
  const negated = compute(writer, "negate", [operand]);
  if (negated.kind === "value") writer.negations.set(negated, operand);
  return negated;
}

export function convert(writer: Writer, operand: Operand, type: IrType): Operand {
  return operand.type === type ? operand : compute(writer, "convert", [operand], newValue(type));
}

export function both(writer: Writer, a: Operand, b: Operand): Operand {
  return isNumber(a, 1) ? b : compute(writer, "and", [a, b]);
}

export function number(type: IrType, value: number): Operand {
  return literal(type, fitTo(type, value));
}

export function isNumber(operand: Operand, value: number): boolean {
  return operand.kind === "literal" && operand.value === value;
}
