/** Prints an expression of the typed tree as it was written, with a method call for each operator on objects. */
import type { Expression, ExpressionOf, Lambda } from "../../typed/tree.ts";
import { quote } from "../code.ts";
import { isFresh, rootOf, writtenBy } from "./aliasing.ts";
import { declareLocal, declareParameters, during } from "./bindings.ts";
import { planCall } from "./calls.ts";
import { cloneOf, construct, partOf, typeText, type Aggregate } from "./classes.ts";
import { constantTerm } from "./constants.ts";
import type { Printer } from "./context.ts";
import { applyOperator, convertValue } from "./operators.ts";
import { indexed, sliced, swizzled, unwrapped } from "./places.ts";
import { sequenceTerm } from "./sequences.ts";
import {
  arrow,
  binary,
  braces,
  call,
  cast,
  conditional,
  immediately,
  invoke,
  member,
  primary,
  type Term,
} from "./terms.ts";
import { viewTerm } from "./views.ts";

const EXTENTS = ["width", "height", "depth"];

/** Copies what it reads from a variable if the statement in hand may write to that. */
export function valueTerm(printer: Printer, expression: Expression): Term {
  // A scalar borrows nothing, so while it is worked out, only its own writes matter.
  const isSealed = printer.unstable.size > 0 && expression.type.kind === "scalar" && expression.kind === "call";
  const term = borrowed(isSealed ? during(printer, [expression]) : printer, expression);
  const root = rootOf(expression);
  const mayChange = root !== undefined && printer.unstable.has(root) && !isFresh(expression);
  return mayChange ? cloneOf(printer.module, term, expression.type) : term;
}

function borrowed(printer: Printer, expression: Expression): Term {
  const { module } = printer;
  const { type } = expression;
  const where = printer.where(expression.span);
  const value = (operand: Expression): Term => valueTerm(printer, operand);
  const targetOf = (target: Expression, later: readonly Expression[]): Term =>
    printer.unstable.size > 0 && writtenBy(later, printer.captured).size > 0
      ? value(target)
      : borrowed(printer, target);
  switch (expression.kind) {
    case "constant":
      return constantTerm(module, expression.value, type, expression.name);
    case "local":
      return printer.names.get(expression.local)!;
    case "global":
      return call(module.globalFor(expression.global));
    case "let": {
      const bindings = expression.bindings.flatMap(({ local, value }) => declareLocal(printer, local, value));
      return immediately([...bindings, `return ${value(expression.value).text};`]);
    }
    case "elementwise":
      return operation(printer, expression);
    case "convert": {
      const from = { term: value(expression.operand), type: expression.operand.type };
      return convertValue(module, from, type, expression.explicit, where);
    }
    case "logical":
      return binary(value(expression.left), expression.operator, value(expression.right));
    case "conditional": {
      const arms = expression.arms.map((arm) => [value(arm.condition), value(arm.value)]);
      return arms.reduceRight((rest, [test, taken]) => conditional(test, taken, rest), value(expression.otherwise));
    }
    case "isPresent":
      return binary(borrowed(printer, expression.operand), "!==", primary("null"));
    case "unwrap":
      return unwrapped(module, borrowed(printer, expression.operand), type);
    case "construct":
      return construct(module, type as Aggregate, expression.parts.map(value));
    case "field":
      return partOf(borrowed(printer, expression.target), expression.target.type as Aggregate, expression.field);
    case "index": {
      const target = targetOf(expression.target, expression.indices);
      return indexed(module, target, expression, expression.indices.map(value), where);
    }
    case "swizzle":
      return swizzled(module, borrowed(printer, expression.target), expression);
    case "slice": {
      const { target, start, end } = expression;
      return sliced(module, targetOf(target, [start, end]), expression, value(start), value(end), where);
    }
    case "extent":
      return member(borrowed(printer, expression.target), EXTENTS[expression.axis]);
    case "call":
      return callTerm(printer, expression);
    case "apply":
      return call(value(expression.callee), ...expression.arguments.map((argument) => viewTerm(printer, argument)));
    case "lambda":
      return closure(printer, expression.lambda);
    case "border": {
      const source = viewTerm(printer, expression.source);
      const padding = expression.fill ? [value(expression.fill)] : [];
      return invoke(source, "withBorder", primary(quote(expression.mode)), ...padding);
    }
    case "derivative":
      throw new Error("the naive style cannot print a derivative");
    default:
      return sequenceTerm(printer, expression);
  }
}

function operation(printer: Printer, node: ExpressionOf<"elementwise">): Term {
  const operands = node.operands.map((operand) => ({ term: valueTerm(printer, operand), type: operand.type }));
  const [left] = operands;
  const compares = node.operation === "equal" || node.operation === "notEqual";
  if (compares && typeText(printer.module, left.type) === "number" && mayBeNarrowed(printer, left.term)) {
    left.term = cast(left.term, "number");
  }
  return applyOperator(printer.module, node.operation, node.type, operands, printer.where(node.span));
}

/** TypeScript refuses `a === 2` where it has worked out that `a` is 1. */
function mayBeNarrowed(printer: Printer, { text }: Term): boolean {
  const reference = text.replace(/!/g, "");
  if (!/^[\p{ID_Start}$_][\p{ID_Continue}$.[\]]*$/u.test(reference)) return /^-?[\d.e+-]+$|\?|=>/.test(text);
  return printer.compared.has(reference) || !printer.compared.add(reference);
}

function callTerm(printer: Printer, node: ExpressionOf<"call">): Term {
  const { before, term, after } = planCall(printer, node);
  if (after.length === 0) return before.length === 0 ? term : immediately([...before, `return ${term.text};`]);
  const result = printer.scope.name("result");
  return immediately([...before, `const ${result} = ${term.text};`, ...after, `return ${result};`]);
}

function closure(printer: Printer, lambda: Lambda): Term {
  const inner = { ...printer, scope: printer.scope.inner(), outer: lambda.captures };
  const head = `(${declareParameters(inner, lambda).join(", ")}): ${typeText(printer.module, lambda.result)}`;
  const body = printer.statements(inner, lambda.body);
  const only = body.length === 1 ? /^(?:\0\d+\0)?return (.*);$/s.exec(body[0]) : null;
  return arrow(head, only ? only[1] : braces(body));
}
