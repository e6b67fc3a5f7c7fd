/** Builds nodes of the typed tree, folding those whose parts are constants. */
import type { Span } from "../../../grammar/source.ts";
import type { Constant, Expression, ExpressionOf, Local, Statement } from "../../typed/tree.ts";
import type { ArrayType, FunctionType, StructType, Type } from "../../typed/types.ts";
import { childrenOf, type TypedNode } from "../../typed/walk.ts";
import { BOOL, ERROR, I32 } from "../types/type-rules.ts";

export type LetBinding = ExpressionOf<"let">["bindings"][number];

export function constant(value: Constant, type: Type, span: Span): ExpressionOf<"constant"> {
  return { kind: "constant", value, type, span };
}

/** Stands for an expression whose problem has been reported. */
export function invalid(span: Span): Expression {
  return constant(null, ERROR, span);
}

export function isInvalid(value: Expression): boolean {
  return value.type.kind === "error";
}

export function newLocal(type: Type, span: Span, name = "", mode: Local["mode"] = "value"): Local {
  return { name, type, mode, span };
}

export function read(local: Local, span = local.span): Expression {
  return { kind: "local", local, type: local.type, span };
}

/** Gives an expression that can be used many times, adding to `bindings` if `value` has to be computed first. */
export function hold(value: Expression, bindings: LetBinding[]): Expression {
  if (isInvariant(value)) return value;
  const local = newLocal(value.type, value.span);
  bindings.push({ local, value });
  return read(local);
}

/** Whether it costs nothing, and is the same wherever it is used. */
export function isInvariant(value: Expression): boolean {
  if (value.kind === "local") return value.local.mode === "value";
  return value.kind === "constant" || value.kind === "global";
}

export function letIn(bindings: readonly LetBinding[], value: Expression): Expression {
  if (bindings.length === 0 || isInvalid(value)) return value;
  return { kind: "let", bindings, value, type: value.type, span: value.span };
}

/** The same bindings, for a place that takes statements. */
export function declarations(bindings: readonly LetBinding[], span: Span): Statement[] {
  return bindings.map((binding) => ({ kind: "declare", ...binding, span }));
}

/** `condition ? value : otherwise`, where both have one type. */
export function conditional(condition: Expression, value: Expression, otherwise: Expression, span: Span): Expression {
  return { kind: "conditional", arms: [{ condition, value }], otherwise, type: value.type, span };
}

/** An `if` with no `else`. */
export function when(condition: Expression, body: readonly Statement[], span: Span): Statement {
  return { kind: "if", arms: [{ condition, body }], otherwise: [], span };
}

export function construct(parts: readonly Expression[], type: ArrayType | StructType, span: Span): Expression {
  if (parts.some(isInvalid)) return invalid(span);
  if (!parts.every((part) => part.kind === "constant")) return { kind: "construct", parts, type, span };
  const values = parts.map((part) => part.value);
  return constant(values, type, span);
}

/** An element of a fixed array, or a field of a struct. */
export function partOf(target: Expression, position: number, span = target.span): Expression {
  const whole = target.type;
  if (whole.kind !== "array" && whole.kind !== "struct") return invalid(span);
  const type = whole.kind === "array" ? whole.element : whole.fields[position].type;
  if (target.kind === "constant") return constant((target.value as readonly Constant[])[position], type, span);
  if (whole.kind === "struct") return { kind: "field", target, field: position, type, span };
  return { kind: "index", target, indices: [constant(position, I32, span)], type, span };
}

/** Whether an optional is not null, or an enum with fields is this variant. */
export function isPresent(operand: Expression, span: Span, variant?: number): Expression {
  return { kind: "isPresent", operand, variant, type: BOOL, span };
}

export function unwrap(operand: Expression): Expression {
  if (operand.type.kind !== "optional") return operand;
  if (operand.kind === "constant" && operand.value !== null) return { ...operand, type: operand.type.value };
  return { kind: "unwrap", operand, type: operand.type.value, span: operand.span };
}

/** A name as it was declared, whatever narrowing has shown. */
export function unnarrowed(value: Expression): Expression {
  return value.kind === "unwrap" && !value.alias ? value.operand : value;
}

/** For a place where null will do: a variable that is only presumed to be there keeps its optional type. */
export function unpresumed(value: Expression): Expression {
  return value.kind === "unwrap" && value.isChecked ? value.operand : value;
}

export function lambdaOf(
  parameters: readonly Local[],
  body: readonly Statement[],
  result: Type,
  span: Span,
): Expression {
  const type: FunctionType = {
    kind: "function",
    parameters: parameters.map(({ name, type }) => (name ? { name, type } : { type })),
    result,
  };
  const captures = freeLocals(body).filter((local) => !parameters.includes(local));
  return { kind: "lambda", lambda: { parameters, body, result, captures, span }, type, span };
}

/** `(parameters) => value`. */
export function lambdaGiving(parameters: readonly Local[], value: Expression, span: Span): Expression {
  return isInvalid(value) ? value : lambdaOf(parameters, [giving(value)], value.type, span);
}

/** The statement that makes `value` the whole of a body. */
export function giving(value: Expression): Statement {
  return { kind: value.type.kind === "void" ? "evaluate" : "return", value, span: value.span };
}

/** The locals that `nodes` mention and do not declare, in order of first mention. */
export function freeLocals(nodes: readonly TypedNode[]): Local[] {
  const mentioned = new Set<Local>();
  const declared = new Set<Local>();
  const visit = (node: TypedNode): void => {
    if (node.kind === "local") mentioned.add(node.local);
    else if (node.kind === "lambda") for (const local of node.lambda.captures) mentioned.add(local);
    else if (node.kind !== "global") childrenOf(node).forEach(visit);
    for (const local of declaredBy(node)) declared.add(local);
  };
  nodes.forEach(visit);
  return [...mentioned].filter((local) => !declared.has(local));
}

function declaredBy(node: TypedNode): readonly Local[] {
  if (node.kind === "let") return node.bindings.map((binding) => binding.local);
  if (node.kind === "declare") return [node.local];
  if (node.kind === "forOf") return [node.element];
  return node.kind === "assign" && node.current ? [node.current] : [];
}
