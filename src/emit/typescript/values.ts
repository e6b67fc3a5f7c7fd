/** Prints the steps that have no control flow: values, variables, memory and calls. */
import { placeOf, type Span } from "../../../grammar/source.ts";
import type { Access, IrBuffer, IrType, Operand, Value, Variable } from "../../ir/ir.ts";
import { literal } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { guarded, line, quote, type Code } from "../code.ts";
import { tableArray } from "../memory.ts";
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import { scalarType } from "../scalars.ts";
import { literalExpression, not, operandText, primary, type Expression } from "./expression.ts";
import { isHelperCall } from "./helper-calls.ts";
import type { Plan } from "./inlining.ts";
import { asNumber, clampIndex, element, isIdentity, operationExpression, wrapped } from "./operations.ts";
import type { StepOf } from "./steps.ts";
import { computeWish, loadWish } from "./wishes.ts";

/** What differs between the body of an export and that of a function which only the module calls. */
export interface Host {
  readonly module: ModuleBuilder;
  readonly scope: Scope;
  value(parameter: Value): string;
  buffer(parameter: IrBuffer): string;
  allocation(buffer: IrBuffer, extents: readonly string[], stride: number, span: Span): string;
  finish(results: readonly (Expression | undefined)[], bufferResults: readonly string[], span: Span): Code;
  indexed(options: readonly Value[]): ((index: string) => string) | undefined;
  /** The identifier of another function of the program. */
  callee(name: string): string;
  /** The identifier of the array through which a call gives more than one result. */
  resultCells(): string;
}

/** What is known all through one function. */
export interface Printer {
  readonly host: Host;
  readonly plan: Plan;
  /** Values that need their type written out in a loop. */
  readonly annotated: ReadonlySet<Operand>;
  readonly bufferResults: readonly IrBuffer[];
  readonly usedBuffers: ReadonlySet<IrBuffer>;
  readonly expressions: Map<Value | Variable, Expression>;
  /** The function's own buffers. One that is here before it is made has been declared ahead, with `let`. */
  readonly buffers: Map<IrBuffer, string>;
  readonly definitions: Map<Operand, StepOf<"compute">>;
}

/** What is known at one point of a list. */
export interface Point {
  readonly scope: Scope;
  readonly inLoop: boolean;
  /** The names that TypeScript has narrowed to a literal type. */
  narrowed: ReadonlySet<string>;
  /** The last few indices that have passed a check, each with the extent that it is below. */
  checked: readonly (readonly [index: Operand, extent: number])[];
}

export function expressionOf(printer: Printer, operand: Operand, point: Point): Expression {
  const value = printer.plan.resolve(operand);
  if (value.kind === "literal") return literalExpression(value);
  const expression = printer.expressions.get(value) ?? primary(printer.host.value(value));
  if (point.narrowed.has(expression.text)) return { ...expression, literalType: true };
  // Through a conversion, an integer's looser form is no longer the same number.
  return value === operand ? expression : { ...expression, loose: undefined, update: undefined };
}

export function testOf(printer: Printer, { condition, negated }: StepOf<"if">, point: Point): Expression {
  const test = expressionOf(printer, condition, point);
  return negated ? not(test) : test;
}

export function printValue(printer: Printer, step: StepOf<"compute" | "get" | "load">, point: Point): Code {
  if (step.kind === "compute") return printCompute(printer, step, point);
  return step.kind === "get" ? printGet(printer, step, point) : printLoad(printer, step, point);
}

function printCompute(printer: Printer, step: StepOf<"compute">, point: Point): Code {
  if (isIdentity(step)) return [];
  printer.definitions.set(step.result, step);
  const direct = step.operation === "pick" && readFromArgument(printer, step, point);
  const operands = direct ? [] : step.operands.map((operand) => expressionOf(printer, operand, point));
  const expression =
    direct || operationExpression(step, operands, { module: printer.host.module, inLoop: point.inLoop });
  return define(
    printer,
    step,
    expression,
    () =>
      computeWish(
        step,
        operands.map(({ text }) => text),
      ),
    point,
  );
}

/** A `pick` may stand ahead of the check on its index, where indexing an array of objects could throw. */
function readFromArgument(printer: Printer, { operands }: StepOf<"compute">, point: Point): Expression | undefined {
  const [index, ...options] = operands;
  const read = options.every((option) => option.kind === "value") && printer.host.indexed(options);
  if (!read) return undefined;
  const position = expressionOf(printer, index, point);
  const isChecked = point.checked.some(([checked, extent]) => checked === index && extent <= options.length);
  const text = read(operandText(isChecked ? position : clampIndex(position, primary(`${options.length}`))));
  return primary(/ (\||>>>) 0$/.test(text) ? `(${text})` : text);
}

function printLoad(printer: Printer, step: StepOf<"load">, point: Point): Code {
  const { access, result } = step;
  const expression = element(arrayOf(printer, access.buffer), addressOf(printer, access, point), result.type);
  return define(printer, step, expression, () => loadWish(step, printer.definitions), point);
}

function printGet(printer: Printer, step: StepOf<"get">, point: Point): Code {
  const variable = printer.expressions.get(step.variable)!;
  return define(printer, step, variable, () => `old.${variable.text}`, point);
}

function define(
  { plan, expressions, annotated }: Printer,
  { kind, result, span }: StepOf<"compute" | "load" | "get">,
  expression: Expression,
  wish: () => string,
  point: Point,
): Code {
  if (plan.inlined.has(result)) {
    expressions.set(result, expression);
    return [];
  }
  const destination = plan.destinations.get(result);
  const next = destination && expressions.has(destination) ? `next.${expressions.get(destination)!.text}` : undefined;
  const name = point.scope.name(kind === "get" ? wish() : (result.name ?? next ?? wish()));
  const hasType = (expression.literalType && result.type !== "bool") || (point.inLoop && annotated.has(result));
  expressions.set(result, { ...primary(name), narrows: expression.narrows });
  return line(`const ${name}${hasType ? `: ${scalarType(result.type)}` : ""} = ${expression.text};`, span);
}

export function printDeclare(printer: Printer, { variable, initial, span }: StepOf<"declare">, point: Point): Code {
  const value = expressionOf(printer, initial, point);
  const isAssigned = printer.plan.assignments.has(variable);
  if (!isAssigned && initial.kind === "literal") {
    printer.expressions.set(variable, value);
    return [];
  }
  const annotated = initial.kind === "value" && (value.literalType || (point.inLoop && printer.annotated.has(initial)));
  return line(declaration(printer, variable, value, { isAssigned, annotated }, point), span);
}

export function declaration(
  { expressions }: Printer,
  variable: Variable,
  value: Expression,
  { isAssigned, annotated }: { readonly isAssigned: boolean; readonly annotated: boolean | undefined },
  { scope }: Point,
): string {
  const name = scope.name(variable.name || "result");
  expressions.set(variable, primary(name));
  return `${isAssigned ? "let" : "const"} ${name}${annotated ? `: ${scalarType(variable.type)}` : ""} = ${value.text};`;
}

export function printSet(printer: Printer, { variable, value, span }: StepOf<"set">, point: Point): Code {
  const { text } = printer.expressions.get(variable)!;
  return line(assignment(text, text, expressionOf(printer, value, point), variable.type), span);
}

export function printStore(printer: Printer, { access, value, span }: StepOf<"store">, point: Point): Code {
  const cell = `${arrayOf(printer, access.buffer)}[${addressOf(printer, access, point).text}]`;
  const exact = expressionOf(printer, value, point);
  const { scalar } = access.buffer;
  const stored = scalar === "bool" ? asNumber(exact) : scalar === "f32" ? (exact.loose ?? exact) : exact;
  return line(assignment(cell, `${cell}!`, stored, value.type), span);
}

/** `read` is the target as an expression would mention it. */
function assignment(target: string, read: string, { text, update }: Expression, type: IrType): string {
  if (update?.target !== read) return `${target} = ${text};`;
  const { operator, operand } = update;
  const counts = isInteger(type) && operand.text === "1" && (operator === "+" || operator === "-");
  return counts ? `${read}${operator}${operator};` : `${read} ${operator}= ${operand.text};`;
}

export function printCheck(printer: Printer, { condition, message, span }: StepOf<"check">, point: Point): Code {
  const test = expressionOf(printer, condition, point);
  const failure = `${printer.host.module.use("failCheck")}(${quote(`${placeOf(span)}: ${message}`)});`;
  const { operation, operands: [index, extent] = [] } = printer.definitions.get(condition) ?? {};
  if (operation === "inRange" && extent.kind === "literal")
    point.checked = [...point.checked.slice(-15), [index, extent.value]];
  point.narrowed = narrowedBy(test, true, point);
  if (test.text === "false") return line(failure, span);
  return guarded(`if (${((point.inLoop && test.unsignedOpposite) || not(test)).text})`, failure, span);
}

export function narrowedBy(test: Expression, outcome: boolean, { narrowed }: Point): ReadonlySet<string> {
  const names = test.narrows?.[outcome ? 0 : 1] ?? [];
  return names.length === 0 ? narrowed : new Set([...narrowed, ...names]);
}

export function printAllocate(
  printer: Printer,
  { buffer, extents, stride, span }: StepOf<"allocate">,
  point: Point,
): Code {
  const sizes = extents.map((extent) => operandText(expressionOf(printer, extent, point)));
  return line(`${receiverOf(printer, buffer, point)}${printer.host.allocation(buffer, sizes, stride, span)};`, span);
}

/** The start of the statement that makes a buffer, up to its value. */
function receiverOf({ buffers, usedBuffers }: Printer, buffer: IrBuffer, { scope }: Point): string {
  if (!usedBuffers.has(buffer)) return "";
  if (buffers.has(buffer)) return `${buffers.get(buffer)} = `;
  buffers.set(buffer, scope.name(ownName(buffer)));
  return `const ${buffers.get(buffer)} = `;
}

/** `out` is taken by the caller's array. */
export function ownName({ name, role }: IrBuffer): string {
  return role === "result" ? name.replace(/^out/, "result") : name;
}

/** A call returns its one scalar, or its buffers. Any other scalars come back in the result cells. */
export function printCall(printer: Printer, step: StepOf<"call">, point: Point): Code {
  const { host, plan, expressions } = printer;
  const { results, bufferResults, span } = step;
  const list = [
    ...step.bufferParameters.map((buffer) => arrayOf(printer, buffer)),
    ...step.parameters.map((parameter) => expressionOf(printer, parameter, point).text),
  ];
  const call = `${isHelperCall(step) ? host.module.use(step.callee) : host.callee(step.callee)}(${list.join(", ")})`;
  const bind = (result: Value, value: string): Code => {
    expressions.set(result, primary(point.scope.name(result.name ?? "result")));
    return line(`const ${expressions.get(result)!.text} = ${value};`, span);
  };
  if (plan.inlined.has(results[0])) {
    expressions.set(results[0], primary(call));
    return [];
  }
  if (returnsScalar(step)) return plan.used.has(results[0]) ? bind(results[0], call) : line(`${call};`, span);

  const wanted = bufferResults.filter((buffer) => printer.usedBuffers.has(buffer));
  const arrays = bufferResults.length > 1 && wanted.length > 0 ? point.scope.name("arrays") : undefined;
  const receiver = arrays ? `const ${arrays} = ` : wanted.length > 0 ? receiverOf(printer, wanted[0], point) : "";
  const part = (buffer: IrBuffer): Code =>
    `${receiverOf(printer, buffer, point)}${arrays}[${bufferResults.indexOf(buffer)}];`;
  return [
    line(`${receiver}${call};`, span),
    arrays ? wanted.map(part) : [],
    results.map((result, i) => {
      if (!plan.used.has(result)) return [];
      const cell = element(host.resultCells(), literalExpression(literal("i32", i)), result.type);
      return bind(result, (isInteger(result.type) ? wrapped(cell, result.type) : cell).text);
    }),
  ];
}

export function returnsScalar(of: {
  readonly results: readonly unknown[];
  readonly bufferResults: readonly unknown[];
}): boolean {
  return of.results.length === 1 && of.bufferResults.length === 0;
}

export function arrayOf({ host, buffers }: Printer, buffer: IrBuffer): string {
  if (buffer.data) return tableArray(host.module, buffer.name, buffer.scalar, buffer.data);
  return buffers.get(buffer) ?? host.buffer(buffer);
}

function addressOf(printer: Printer, access: Access, point: Point): Expression {
  return expressionOf(printer, access.indices[0], point);
}
