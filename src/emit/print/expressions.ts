/** Prints expressions, and the bindings and signatures that hold them. */
import type { Arrow, BinaryOperator, Call, Expression, ExpressionOf, Parameter } from "../tree/nodes.ts";
import type { Signature, Statement } from "../tree/nodes.ts";
import type { AngleBrackets } from "./angle-brackets.ts";
import { bracketed, filled, from, group, indent, joined, SPACE_OR_BREAK, widthOf, type Document } from "./document.ts";
import { ANY, BINARY, continuesChain, isUnsigned, neededBeside, precedenceOf, PRIMARY, UNARY } from "./precedence.ts";
import { isIdentifier, keyText, literalText, quote } from "./tokens.ts";
import { parameterList, printType, printTypeArguments, printTypedName } from "./types.ts";

export interface Printer {
  /** Whether to write TypeScript, and not JavaScript. */
  readonly typed: boolean;
  readonly printBlock: (printer: Printer, body: readonly Statement[]) => Document;
  readonly angleBrackets: AngleBrackets;
}

/** In parentheses, if it binds less tightly than `needed`. */
export function printExpression(printer: Printer, written: Expression, needed = ANY): Document {
  const expression = visible(printer, written);
  if (mayCloseTypeArguments(expression)) printer.angleBrackets.protect();
  const document = printBare(printer, expression);
  return precedenceOf(expression) < needed ? ["(", document, ")"] : document;
}

/** For the start of a statement or of an arrow's body, where `{` would open a block. */
export function printLeading(printer: Printer, expression: Expression): Document {
  let first: Expression = expression;
  for (let next = leftEdgeOf(first); next; next = leftEdgeOf(first)) first = next.operand;
  const document = printExpression(printer, expression);
  return first.kind === "object" ? ["(", document, ")"] : document;
}

export function printBinding(printer: Printer, binding: Parameter): Document {
  const name = printer.typed ? printTypedName(binding) : binding.name.name;
  return binding.value ? [name, " = ", printExpression(printer, binding.value)] : name;
}

/** Parameters that are together narrower than `unbroken` stay on one line, even where the line is full. */
export function printSignature(printer: Printer, signature: Signature, unbroken = 0): Document {
  const { typeParameters = [], parameters, returnType } = signature;
  const items = parameters.map((parameter) => printBinding(printer, parameter));
  const list = widthOf(items) < unbroken ? ["(", joined(items, ", "), ")"] : parameterList(items);
  if (!printer.typed) return list;
  const generics = typeParameters.map(({ name, constraint }) => [
    name.name,
    constraint ? [" extends ", printType(constraint)] : "",
  ]);
  return [
    generics.length > 0 ? ["<", joined(generics, ", "), ">"] : "",
    list,
    returnType ? [": ", printType(returnType)] : "",
  ];
}

/** Looks through what JavaScript does not have. */
function visible(printer: Printer, expression: Expression): Expression {
  const isErased = !printer.typed && (expression.kind === "cast" || expression.kind === "nonNull");
  return isErased ? visible(printer, expression.operand) : expression;
}

/** It holds a `>` of a type, or something that a type could run on through. */
function mayCloseTypeArguments(expression: Expression): boolean {
  if (expression.kind === "call" || expression.kind === "new") return Boolean(expression.typeArguments?.length);
  if (expression.kind === "cast")
    return expression.type.kind !== "namedType" || expression.type.typeArguments.length > 0;
  return expression.kind === "arrow" || expression.kind === "assign";
}

function printBare(printer: Printer, expression: Expression): Document {
  switch (expression.kind) {
    case "identifier":
      return expression.name;
    case "literal":
      return literalText(expression);
    case "array":
      return printList("[", printEach(printer, expression.elements), "]");
    case "object":
      return printObject(printer, expression);
    case "spread":
      return ["...", printExpression(printer, expression.operand, UNARY)];
    case "member": {
      const { target, key, optional } = expression;
      const access = isIdentifier(key) ? `${optional ? "?." : "."}${key}` : `${optional ? "?." : ""}[${quote(key)}]`;
      return [printExpression(printer, target, PRIMARY), access];
    }
    case "index":
      return [
        printExpression(printer, expression.target, PRIMARY),
        "[",
        printExpression(printer, expression.index),
        "]",
      ];
    case "call":
    case "new":
      return printCall(printer, expression);
    case "unary":
      return printUnary(printer, expression);
    case "postfix":
      return [printExpression(printer, expression.operand, PRIMARY), expression.operator];
    case "binary":
      return printChain(printer, expression);
    case "assign": {
      const { target, operator = "", value } = expression;
      return [printExpression(printer, target, PRIMARY), ` ${operator}= `, printExpression(printer, value)];
    }
    case "conditional":
      return printConditional(printer, expression);
    case "arrow":
      return printArrow(printer, expression);
    case "nonNull":
      return [printExpression(printer, expression.operand, PRIMARY), "!"];
    case "cast":
      return [printExpression(printer, expression.operand, UNARY), " as ", printType(expression.type)];
  }
}

function printEach(printer: Printer, expressions: readonly Expression[]): Document[] {
  return expressions.map((expression) => printExpression(printer, expression));
}

function printList(open: string, items: readonly Document[], close: string): Document {
  return items.length > 0 ? bracketed(open, filled(items, ","), close, ",") : open + close;
}

function printObject(printer: Printer, { properties }: ExpressionOf<"object">): Document {
  const entries = properties.map(([key, value]): Document => {
    // Written plainly, this key would set the prototype.
    if (key === "__proto__") return [`[${quote(key)}]: `, printExpression(printer, value)];
    if (value.kind === "identifier" && value.name === key && key !== "this") return key;
    return [keyText(key), ": ", printExpression(printer, value)];
  });
  return entries.length > 0 ? bracketed("{", joined(entries, [",", SPACE_OR_BREAK]), "}", ",") : "{}";
}

function printCall(printer: Printer, { kind, callee, operands, typeArguments, pure, span }: Call): Document {
  // `new f()()` would construct `f`.
  const isEnclosed = kind === "new" && startsWithCall(callee);
  const head = [
    from(span),
    pure ? "/* @__PURE__ */ " : "",
    kind === "new" ? "new " : "",
    printExpression(printer, callee, isEnclosed ? Infinity : PRIMARY),
    printer.typed ? printTypeArguments(typeArguments) : "",
  ];
  const items = printEach(printer, operands);
  const list = printList("(", items, ")");
  const last = operands.at(-1)?.kind;
  if (last !== "arrow" && last !== "array" && last !== "object") return [head, list];
  const others = items.slice(0, -1).map((item) => [item, ", "]);
  return [head, { kind: "hug", head: ["(", others], tail: [items.at(-1)!, ")"], otherwise: list }];
}

function startsWithCall(expression: Expression): boolean {
  const edge = leftEdgeOf(expression);
  return expression.kind === "call" || (edge !== undefined && startsWithCall(edge.operand));
}

function printUnary(printer: Printer, { operator, operand }: ExpressionOf<"unary">): Document {
  const inner = visible(printer, operand);
  // `--x` would be a decrement.
  const isSigned = inner.kind === "unary" ? inner.operator !== "!" : inner.kind === "literal" && !isUnsigned(inner);
  const needed = isSigned && (operator === "-" || operator === "+") ? PRIMARY : UNARY;
  return [operator, operator.length > 1 ? " " : "", printExpression(printer, inner, needed)];
}

/** An operand in a chain, with the operator before it unless it is the first. */
interface Link {
  readonly operator?: BinaryOperator;
  readonly operand: Expression;
  readonly needed: number;
}

/** Operators of one precedence, such as `a + b - c`, with as many operands on each line as fit. */
function printChain(printer: Printer, chain: ExpressionOf<"binary">): Document {
  const [first, ...others] = linksOf(printer, chain);
  const start = printExpression(printer, first.operand, first.needed);
  const rest = others.map((link) => printLink(printer, link));
  return [start, rest];
}

function linksOf(printer: Printer, chain: ExpressionOf<"binary">): Link[] {
  const links: Link[] = [];
  for (let node = chain; ;) {
    const { operator } = node;
    const [left, right] = [visible(printer, node.left), visible(printer, node.right)];
    if (right.kind === "binary" && continuesChain(node, "right", right)) {
      const [first, ...others] = linksOf(printer, right);
      links.push(...others.reverse(), { ...first, operator });
    } else {
      links.push({ operator, operand: right, needed: neededBeside(operator, "right", right) });
    }
    if (left.kind !== "binary" || !continuesChain(node, "left", left)) {
      links.push({ operand: left, needed: neededBeside(operator, "left", left) });
      return links.reverse();
    }
    node = left;
  }
}

function printLink(printer: Printer, { operator, operand, needed }: Link): Document {
  const { angleBrackets } = printer;
  const print = (): Document => printExpression(printer, operand, needed);
  if (operator === "&&" || operator === "||") angleBrackets.forget();
  if (operator === ">" || operator === ">>" || operator === ">>>") {
    if (startsWithParenthesis(operand, needed)) angleBrackets.protect();
    // A line break here would close type arguments too.
    return [` ${operator} `, print()];
  }
  const isBare = precedenceOf(operand) >= needed && precedenceOf(operand) < PRIMARY && !isUnsigned(operand);
  const right = operator === "<" || operator === "<<" ? angleBrackets.open(print, isBare) : print();
  // A short operand, such as that of `| 0`, would be lost on a line of its own.
  if (operand.kind === "literal") return [` ${operator} `, right];
  return [` ${operator}`, group(indent(SPACE_OR_BREAK, right))];
}

function startsWithParenthesis(expression: Expression, needed: number): boolean {
  const edge = leftEdgeOf(expression);
  return precedenceOf(expression) < needed || (edge !== undefined && startsWithParenthesis(edge.operand, edge.needed));
}

/** The operand with which an expression's text begins, if it begins with one. */
function leftEdgeOf(expression: Expression): Link | undefined {
  switch (expression.kind) {
    case "binary":
      return { operand: expression.left, needed: neededBeside(expression.operator, "left", expression.left) };
    case "conditional":
      return { operand: expression.test, needed: BINARY };
    case "member":
    case "index":
    case "assign":
      return { operand: expression.target, needed: PRIMARY };
    case "call":
      return { operand: expression.callee, needed: PRIMARY };
    case "postfix":
    case "nonNull":
    case "cast":
      return { operand: expression.operand, needed: PRIMARY };
    default:
      return undefined;
  }
}

/** `a ? b : c ? d : e` breaks before each `:`, and before a `?` only where it must. */
function printConditional(printer: Printer, first: ExpressionOf<"conditional">): Document {
  const arms: Document[] = [];
  let rest: Expression = first;
  for (; rest.kind === "conditional"; rest = visible(printer, rest.otherwise)) {
    const test = printExpression(printer, rest.test, BINARY);
    const then = indent(SPACE_OR_BREAK, "? ", printExpression(printer, rest.then, BINARY));
    arms.push([test, rest === first ? then : group(then)]);
  }
  const [head, ...others] = [...arms, printExpression(printer, rest)];
  return group(head, indent(others.map((arm) => [SPACE_OR_BREAK, ": ", arm])));
}

/** A call breaks between its arguments sooner than inside such parameters of a lambda. */
const SHORT_PARAMETERS = 40;

function printArrow(printer: Printer, arrow: Arrow): Document {
  const { body } = arrow;
  const head = [printSignature(printer, arrow, SHORT_PARAMETERS), " =>"];
  if (!("kind" in body)) return [head, " ", printer.printBlock(printer, body)];
  return [head, group(indent(SPACE_OR_BREAK, printLeading(printer, body)))];
}
