/** Prints statements. */
import type { Case, Expression, FunctionDeclaration, Statement, StatementOf } from "../tree/nodes.ts";
import { trackAngleBrackets } from "./angle-brackets.ts";
import { filled, from, group, ifBroken, indent, joined, NEWLINE, SPACE_OR_BREAK, type Document } from "./document.ts";
import { printBinding, printExpression, printLeading, printSignature, type Printer } from "./expressions.ts";
import { docComment, lineComment } from "./tokens.ts";

export function createPrinter(typed: boolean): Printer {
  return { typed, printBlock, angleBrackets: trackAngleBrackets() };
}

export function printBlock(printer: Printer, body: readonly Statement[]): Document {
  return braced(body.map((statement) => printStatement(printer, statement)));
}

/** One item to a line. */
export function braced(items: readonly Document[]): Document {
  return items.length > 0 ? ["{", indent(items.map((item) => [NEWLINE, item])), NEWLINE, "}"] : "{}";
}

/** `modifiers` stand before each `function`. JavaScript has no overloads. */
export function printFunction(printer: Printer, fn: FunctionDeclaration, modifiers = ""): Document {
  const head = `${modifiers}function ${fn.name.name}`;
  const overloads = printer.typed ? (fn.overloads ?? []) : [];
  return [
    docComment(fn.doc),
    overloads.map((overload) => [head, printSignature(printer, overload), ";", NEWLINE]),
    [head, printSignature(printer, fn), " ", printBlock(printer, fn.body)],
  ];
}

export function printStatement(printer: Printer, statement: Statement): Document {
  printer.angleBrackets.forget();
  const isJump = statement.kind === "break" || statement.kind === "continue";
  const label = !isJump && "label" in statement && statement.label ? `${statement.label.name}: ` : "";
  return [from(statement.span), label, printUnlabelled(printer, statement)];
}

function printUnlabelled(printer: Printer, statement: Statement): Document {
  const print = (expression: Expression): Document => printExpression(printer, expression);
  switch (statement.kind) {
    case "function":
      return printFunction(printer, statement);
    case "variables":
      return printVariables(printer, statement);
    case "expression":
      return [printLeading(printer, statement.value), ";"];
    case "return":
    case "throw":
      return [statement.kind, statement.value ? [" ", print(statement.value)] : "", ";"];
    case "break":
    case "continue":
      return `${statement.kind}${statement.label ? ` ${statement.label.name}` : ""};`;
    case "comment":
      return lineComment(statement.text);
    case "row":
      return filled(
        statement.body.map((part) => printStatement(printer, part)),
        "",
      );
    case "if":
      return printIf(printer, statement);
    case "block":
      return printBlock(printer, statement.body);
    case "while":
      return printGuarded(printer, ["while (", indent(print(statement.test)), ")"], statement.body);
    case "for": {
      const bindings = statement.bindings.map((binding) => printBinding(printer, binding));
      const start = bindings.length > 0 ? ["let ", joined(bindings, ", ")] : "";
      const test = print(statement.test);
      printer.angleBrackets.forget();
      const clauses = [start, test, joined(statement.updates.map(print), ", ")];
      return printGuarded(printer, ["for (", indent(indent(filled(clauses, ";"))), ")"], statement.body);
    }
    case "forOf": {
      const head = [`for (const ${statement.name.name} of `, print(statement.sequence), ")"];
      return printGuarded(printer, head, statement.body);
    }
    case "switch":
      return [
        "switch (",
        print(statement.subject),
        ") ",
        braced(statement.cases.map((arm) => printCase(printer, arm))),
      ];
  }
}

/** A binding that does not fit on the line starts a statement of its own. */
function printVariables(printer: Printer, { keyword, bindings }: StatementOf<"variables">): Document {
  const [first, ...others] = bindings.map((binding) => printBinding(printer, binding));
  const restart = ifBroken([";", NEWLINE, `${keyword} `], ", ");
  return [`${keyword} `, first, others.map((binding) => group(restart, binding)), ";"];
}

function printIf(printer: Printer, first: StatementOf<"if">): Document {
  const headOf = ({ test }: StatementOf<"if">): Document => ["if (", indent(printExpression(printer, test)), ")"];
  if (first.otherwise.length === 0) return printGuarded(printer, headOf(first), first.then);
  const arms: Document[] = [];
  let rest: readonly Statement[] = [first];
  while (rest.length === 1 && rest[0].kind === "if") {
    const arm: StatementOf<"if"> = rest[0];
    arms.push([from(arm.span), headOf(arm), " ", printBlock(printer, arm.then)]);
    rest = arm.otherwise;
  }
  return joined(rest.length > 0 ? [...arms, printBlock(printer, rest)] : arms, " else ");
}

const SIMPLE: ReadonlySet<Statement["kind"]> = new Set(["expression", "return", "throw", "break", "continue"]);

/** A body of one simple statement shares the head's line if it fits, and then needs no braces. */
function printGuarded(printer: Printer, head: Document, body: readonly Statement[]): Document {
  if (body.length !== 1 || !SIMPLE.has(body[0].kind)) return [head, " ", printBlock(printer, body)];
  const only = printStatement(printer, body[0]);
  return group(head, ifBroken(" {"), indent(SPACE_OR_BREAK, only), ifBroken([NEWLINE, "}"]));
}

function printCase(printer: Printer, { values, body }: Case): Document {
  const labels = values.map((value) => ["case ", printExpression(printer, value), ":"]);
  const head = labels.length > 0 ? filled(labels, "") : "default:";
  const needsScope = body.some(({ kind }) => kind === "variables" || kind === "function" || kind === "row");
  return [
    head,
    needsScope
      ? [" ", printBlock(printer, body)]
      : indent(body.map((each) => [NEWLINE, printStatement(printer, each)])),
  ];
}
