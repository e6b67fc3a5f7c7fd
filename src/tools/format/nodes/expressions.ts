/** Prints expressions. Parentheses stay as they are written, since in a formula they often show its parts. */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Expression } from "../../../../grammar/syntax.ts";
import { printChain } from "./calls.ts";
import { printLambda } from "./lambdas.ts";
import { printFields } from "../lists.ts";
import { printArray, printNumber, printString } from "./literals.ts";
import { printMatch } from "./match.ts";
import { printBinary, printConditional, printUnary, printValue } from "./operators.ts";
import type { Position, Printer } from "../printer.ts";

const { group, indent, softline } = builders;

export function printExpression(p: Printer, node: Expression, position: Position): Doc {
  return printInParentheses(p, node, position, p.parenthesesOf(node));
}

/** `pairs` is how many of the expression's parentheses are still to be printed. */
export function printInParentheses(p: Printer, node: Expression, position: Position, pairs: number): Doc {
  if (pairs === 0) return printBare(p, node, position);
  const open = p.token("(");
  const opensUp = p.mustBreak || (position === "operand" && node.kind === "binary");
  const inner = [p.leading(), printInParentheses(p, node, opensUp ? "enclosed" : "other", pairs - 1)];
  return opensUp ? group([open, indent([softline, inner]), softline, p.token(")")]) : [open, inner, p.token(")")];
}

function printBare(p: Printer, node: Expression, position: Position): Doc {
  switch (node.kind) {
    case "name":
    case "boolean":
    case "null":
    case "placeholder":
      return p.token();
    case "number":
      return printNumber(p);
    case "string":
      return printString(p);
    case "array":
      return printArray(p, node.items, position);
    case "structLiteral": {
      const name = node.name.text ? [p.token(), node.variant ? [p.token("."), p.token()] : "", " "] : "";
      const fields = printFields(p, node.fields, ({ name, value }) =>
        name.text === ""
          ? [p.token("..."), p.expression(value)]
          : [p.token(), p.peek() === ":" ? [p.token(":"), printValue(p, value)] : ""],
      );
      return [name, fields];
    }
    case "match":
      return printMatch(p, node);
    case "step":
      return node.isPrefix
        ? [p.token(), p.expression(node.target, "operand")]
        : [p.expression(node.target, "operand"), p.token()];
    case "typeName":
      return p.type(node.type);
    case "unary":
      return printUnary(p, node);
    case "binary":
      return printBinary(p, node, position);
    case "openRange":
      return [
        node.left ? p.expression(node.left, "term") : "",
        p.token(".."),
        node.right ? p.expression(node.right, "term") : "",
      ];
    case "conditional":
      return printConditional(p, node);
    case "call":
    case "index":
    case "member":
      return printChain(p, node, position);
    case "lambda":
      return printLambda(p, node).alone;
    case "invalid":
      throw new Error("a tree with errors cannot be formatted");
  }
}
