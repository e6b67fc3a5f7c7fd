/**
 * Makes the nodes of the tree, exactly as asked: no arithmetic is folded. Import it as `js`.
 *
 *     js.constant(half, js.binary(js.element(xs, 0), "/", 2), span)   →   const half = xs[0]! / 2;
 */
import type { Span } from "../../../grammar/source.ts";
import type { ArithmeticOperator, BinaryOperator, LogicalOperator, UnaryOperator } from "./nodes.ts";
import type { Arrow, Binding, Call, Code, Expression, Identifier, Literal } from "./nodes.ts";
import type { Parameter, Property, Statement, Type } from "./nodes.ts";

export type * from "./nodes.ts";

/** A number stands for its literal. */
export type ExpressionLike = Expression | number;

function expressionOf(value: ExpressionLike): Expression {
  return typeof value === "number" ? literal(value) : value;
}

// Expressions

/** A name that JavaScript provides, such as `Math` or `this`. All others come from a `Scope` or from the module. */
export function global(name: string): Identifier {
  return { kind: "identifier", name };
}

/** It serves as a type too. */
export function literal(value: Literal["value"]): Literal {
  return { kind: "literal", value };
}

export function isLiteral(expression: Expression | undefined, value: Literal["value"]): boolean {
  return expression?.kind === "literal" && Object.is(expression.value, value);
}

export function numberIn(expression: Expression): number | undefined {
  return expression.kind === "literal" && typeof expression.value === "number" ? expression.value : undefined;
}

export function array(elements: readonly ExpressionLike[]): Expression {
  return { kind: "array", elements: elements.map(expressionOf) };
}

export function object(properties: readonly (readonly [key: string, value: ExpressionLike])[]): Expression {
  return { kind: "object", properties: properties.map(([key, value]) => [key, expressionOf(value)]) };
}

export function spread(operand: Expression): Expression {
  return { kind: "spread", operand };
}

/** The key may be any text. */
export function member(target: Expression, key: string): Expression {
  return { kind: "member", target, key };
}

export function optionalMember(target: Expression, key: string): Expression {
  return { kind: "member", target, key, optional: true };
}

export function index(target: Expression, position: ExpressionLike): Expression {
  return { kind: "index", target, index: expressionOf(position) };
}

/** `target[position]!`: a read that is known to be in range. */
export function element(target: Expression, position: ExpressionLike): Expression {
  return nonNull(index(target, position));
}

export function call(callee: Expression, operands: readonly ExpressionLike[], typeArguments?: readonly Type[]): Call {
  return { kind: "call", callee, operands: operands.map(expressionOf), typeArguments };
}

export function callMethod(target: Expression, key: string, operands: readonly ExpressionLike[]): Call {
  return call(member(target, key), operands);
}

export function math(key: string, ...operands: readonly ExpressionLike[]): Call {
  return callMethod(global("Math"), key, operands);
}

export function construct(
  callee: Expression,
  operands: readonly ExpressionLike[],
  typeArguments?: readonly Type[],
): Call {
  return { kind: "new", callee, operands: operands.map(expressionOf), typeArguments };
}

export function pure(made: Call): Call {
  return { ...made, pure: true };
}

export function unary(operator: UnaryOperator, operand: Expression): Expression {
  return { kind: "unary", operator, operand };
}

const OPPOSITES: Partial<Record<BinaryOperator, BinaryOperator>> = {
  "===": "!==",
  "!==": "===",
  "==": "!=",
  "!=": "==",
};

/** `!test`, or for a test of equality the opposite one. With NaN, `<` has no opposite. */
export function not(test: Expression): Expression {
  const operator = test.kind === "binary" && OPPOSITES[test.operator];
  return operator ? { ...test, operator } : unary("!", test);
}

export function postfix(operand: Expression, operator: "++" | "--"): Expression {
  return { kind: "postfix", operator, operand };
}

export function binary(left: ExpressionLike, operator: BinaryOperator, right: ExpressionLike): Expression {
  return { kind: "binary", left: expressionOf(left), operator, right: expressionOf(right) };
}

/** `target = value`, or with an operator such as `"+"`, `target += value`. */
export function assign(
  target: Expression,
  value: ExpressionLike,
  operator?: ArithmeticOperator | LogicalOperator,
): Expression {
  return { kind: "assign", target, operator, value: expressionOf(value) };
}

export function conditional(test: Expression, then: ExpressionLike, otherwise: ExpressionLike): Expression {
  return { kind: "conditional", test, then: expressionOf(then), otherwise: expressionOf(otherwise) };
}

export function arrow(parameters: readonly Parameter[], body: Arrow["body"], returnType?: Type): Arrow {
  return { kind: "arrow", parameters, body, returnType };
}

export function nonNull(operand: Expression): Expression {
  return { kind: "nonNull", operand };
}

export function cast(operand: Expression, type: Type): Expression {
  return { kind: "cast", operand, type };
}

// Statements

export function statements(code: Code): Statement[] {
  const list: Statement[] = [];
  const add = (part: Code): void => void ("kind" in part ? list.push(part) : part.forEach(add));
  add(code);
  return list;
}

export function isEmpty(code: Code): boolean {
  return !("kind" in code) && code.every(isEmpty);
}

export function constant(name: Identifier, value: ExpressionLike, span?: Span): Statement {
  return variables("const", [{ name, value: expressionOf(value) }], span);
}

/** The bindings share lines, as far as they fit. */
export function variables(keyword: "const" | "let", bindings: readonly Binding[], span?: Span): Statement {
  return { kind: "variables", keyword, bindings, span };
}

export function statement(value: Expression, span?: Span): Statement {
  return { kind: "expression", value, span };
}

/** `void value;`, since strict TypeScript refuses a name that nothing reads. */
export function mention(value: Expression): Statement {
  return statement(unary("void", value));
}

/** The statement `target = value;`. */
export function set(target: Expression, value: ExpressionLike, span?: Span): Statement {
  return statement(assign(target, value), span);
}

export function returns(value?: Expression, span?: Span): Statement {
  return { kind: "return", value, span };
}

export function comment(text: string): Statement {
  return { kind: "comment", text };
}

export function row(body: Code): Statement {
  return { kind: "row", body: statements(body) };
}

export function when(test: Expression, then: Code, span?: Span): Statement {
  return ifElse(test, then, [], span);
}

export function ifElse(test: Expression, then: Code, otherwise: Code, span?: Span): Statement {
  return { kind: "if", test, then: statements(then), otherwise: statements(otherwise), span };
}

/** `for (let counter = start; counter < end; counter++)`. */
export function count(
  counter: Identifier,
  start: ExpressionLike,
  end: ExpressionLike,
  body: Code,
  span?: Span,
): Statement {
  return {
    kind: "for",
    bindings: [{ name: counter, value: expressionOf(start) }],
    test: binary(counter, "<", end),
    updates: [postfix(counter, "++")],
    body: statements(body),
    span,
  };
}

/** A function's body, less a bare `return` at its very end. */
export function functionBody(code: Code): Statement[] {
  const body = statements(code);
  const last = body.at(-1);
  return last?.kind === "return" && !last.value ? body.slice(0, -1) : body;
}

// Types

/** A string names a type that TypeScript provides, such as `number` or `ArrayLike`. */
export function namedType(name: Identifier | string, ...typeArguments: readonly Type[]): Type {
  return { kind: "namedType", name: typeof name === "string" ? global(name) : name, typeArguments };
}

export function typeOf(name: Identifier): Type {
  return { kind: "typeOf", name };
}

export function unionType(...types: readonly Type[]): Type {
  const options = types.flatMap((type) => (type.kind === "unionType" ? type.options : [type]));
  return options.length === 1 ? options[0] : { kind: "unionType", options };
}

export function arrayType(element: Type, readonly = false): Type {
  return { kind: "arrayType", element, readonly };
}

export function tupleType(elements: readonly Type[]): Type {
  return { kind: "tupleType", elements };
}

export function objectType(properties: readonly Property[]): Type {
  return { kind: "objectType", properties };
}

export function functionType(parameters: readonly Parameter[], returnType: Type): Type {
  return { kind: "functionType", parameters, returnType };
}
