/** Translates the statements that compute, read, assign and check scalars. */
import { placeOf, type Span } from "../../../grammar/source.ts";
import type { IrType, Variable } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { scalarType } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { areSame } from "../tree/compare.ts";
import { arrayOf, narrowedAfter, nodeOf, valueOf, type Context, type Point } from "./context.ts";
import { computeHint, loadHint } from "./hints.ts";
import type { LoweredOf } from "./lower/lowered.ts";
import { asNumber, clampIndex, element, isIdentity, translateOperation } from "./operations.ts";
import { not, type Translated } from "./translated.ts";
import { failureCall } from "../showing.ts";

type Producer = LoweredOf<"compute" | "get" | "load">;

const COMPOUND_OPERATORS: readonly js.BinaryOperator[] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"];

/** Gives no code for a value that is written where it is used. */
export function translateValue(context: Context, statement: Producer, point: Point): js.Code {
  if (statement.kind === "get") {
    const variable = context.values.get(statement.variable)!;
    return define(context, statement, variable, () => `old.${nameOf(variable)}`, point);
  }
  if (statement.kind === "load") {
    const { access, result } = statement;
    const value = element(arrayOf(context, access.buffer), nodeOf(context, access.indices[0], point), result.type);
    return define(context, statement, value, () => loadHint(statement, context.definitions), point);
  }
  if (isIdentity(statement)) return [];
  context.definitions.set(statement.result, statement);
  const direct = statement.operation === "pick" ? readFromArgument(context, statement, point) : undefined;
  const operands = direct ? [] : statement.operands.map((operand) => valueOf(context, operand, point));
  const value =
    direct ?? translateOperation(statement, operands, { module: context.host.module, inLoop: point.inLoop });
  const hint = (): string => computeHint(statement, operands.map(nameOf), context.purposes.get(statement.result));
  return define(context, statement, value, hint, point);
}

function nameOf({ node }: Translated): string {
  return node.kind === "identifier" ? node.name : "";
}

/** A `pick` may stand ahead of the check on its index, where indexing an array of objects could throw. */
function readFromArgument(context: Context, { operands }: LoweredOf<"compute">, point: Point): Translated | undefined {
  const [index, ...options] = operands;
  const read = options.every((option) => option.kind === "value") && context.host.indexed(options);
  if (!read) return undefined;
  const position = nodeOf(context, index, point);
  const isChecked = point.checked.some(([checked, extent]) => checked === index && extent <= options.length);
  return { node: read(isChecked ? position : clampIndex(position, js.literal(options.length))) };
}

function define(
  { plan, values, annotated }: Context,
  { kind, result, span }: Producer,
  value: Translated,
  hint: () => string,
  point: Point,
): js.Code {
  if (plan.inlined.has(result)) {
    values.set(result, value);
    return [];
  }
  const earlier = plan.earlierParts.get(result);
  if (earlier) {
    const { node } = values.get(earlier)!;
    values.set(result, { node });
    return js.statement(assignment(node, node, value, result.type), span);
  }
  const destination = plan.destinations.get(result);
  const next = destination && values.has(destination) ? `next.${nameOf(values.get(destination)!)}` : undefined;
  const name = point.scope.declare(
    kind === "get" ? hint() : (result.name ?? next ?? (plan.continued.has(result) ? "sum" : hint())),
  );
  const needsType = (value.literalType && result.type !== "bool") || (point.inLoop && annotated.has(result));
  values.set(result, { node: name, narrows: value.narrows });
  return js.variables(
    plan.continued.has(result) ? "let" : "const",
    [{ name, type: needsType ? scalarType(result.type) : undefined, value: value.node }],
    span,
  );
}

export function translateDeclare(
  context: Context,
  { variable, initial, span }: LoweredOf<"declare">,
  point: Point,
): js.Code {
  const value = valueOf(context, initial, point);
  const isAssigned = context.plan.assignments.has(variable);
  if (!isAssigned && initial.kind === "literal") {
    context.values.set(variable, value);
    return [];
  }
  const needsType =
    initial.kind === "value" && (value.literalType === true || (point.inLoop && context.annotated.has(initial)));
  return declareVariable(context, variable, value, { isAssigned, needsType, span }, point);
}

export function declareVariable(
  { values }: Context,
  variable: Variable,
  { node }: Translated,
  { isAssigned, needsType, span }: { isAssigned: boolean; needsType: boolean; span: Span },
  { scope }: Point,
): js.Statement {
  const name = scope.declare(variable.name || "result");
  values.set(variable, { node: name });
  const type = needsType ? scalarType(variable.type) : undefined;
  return js.variables(isAssigned ? "let" : "const", [{ name, type, value: node }], span);
}

export function translateSet(context: Context, { variable, value, span }: LoweredOf<"set">, point: Point): js.Code {
  const { node } = context.values.get(variable)!;
  return js.statement(assignment(node, node, valueOf(context, value, point), variable.type), span);
}

export function translateStore(context: Context, { access, value, span }: LoweredOf<"store">, point: Point): js.Code {
  const cell = js.index(arrayOf(context, access.buffer), nodeOf(context, access.indices[0], point));
  const exact = valueOf(context, value, point);
  const { scalar } = access.buffer;
  const stored = scalar === "bool" ? asNumber(exact) : scalar === "f32" && exact.loose ? { node: exact.loose } : exact;
  return js.statement(assignment(cell, js.nonNull(cell), stored, value.type), span);
}

/** `x = x + y` is `x += y`. `read` is the target as an expression would have it. */
function assignment(target: js.Expression, read: js.Expression, value: Translated, type: IrType): js.Expression {
  const update = value.fitting ?? value.node;
  const isUpdate =
    update.kind === "binary" && COMPOUND_OPERATORS.includes(update.operator) && areSame(update.left, read);
  if (!isUpdate) return js.assign(target, value.node);
  const { operator, right } = update;
  const counts = isInteger(type) && js.isLiteral(right, 1) && (operator === "+" || operator === "-");
  return counts
    ? js.postfix(read, operator === "+" ? "++" : "--")
    : js.assign(read, right, operator as js.ArithmeticOperator);
}

export function translateCheck(
  context: Context,
  { condition, message, evidence, span }: LoweredOf<"check">,
  point: Point,
): js.Code {
  const test = valueOf(context, condition, point);
  const values = (evidence?.values ?? []).map((value) => nodeOf(context, value, point));
  const failure = js.statement(
    failureCall(context.host.module, `${placeOf(span)}: ${message}`, evidence, values),
    span,
  );
  const { operation, operands: [index, extent] = [] } = context.definitions.get(condition) ?? {};
  if (operation === "inRange" && extent.kind === "literal") {
    point.checked = [...point.checked.slice(-15), [index, extent.value]];
  }
  point.narrowed = narrowedAfter(test, true, point);
  if (js.isLiteral(test.node, false)) return failure;
  return js.when((point.inLoop && test.unsignedOpposite) || not(test).node, failure, span);
}
