/** Prints statements. */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { StatementOf, Block, Expression, Statement } from "../../../../grammar/syntax.ts";
import { printArguments } from "./calls.ts";
import { printInParentheses } from "./expressions.ts";
import { printLines } from "../lists.ts";
import { printMatchStatement, printTerminator } from "./match.ts";
import { printValue } from "./operators.ts";
import type { Printer } from "../printer.ts";
import { printAnnotation } from "./types.ts";

const { group, hardline, ifBreak, indent, line, softline } = builders;

export function printStatement(p: Printer, node: Statement): Doc {
  switch (node.kind) {
    case "block":
      return printBlock(p, node);
    case "if":
      return printIf(p, node);
    case "matchStatement":
      return printMatchStatement(p, node);
    case "while":
      return group([p.token("while"), " ", printCondition(p, node.condition), printBody(p, node.body)]);
    case "doWhile": {
      const body = group([p.token("do"), printBody(p, node.body)]);
      const test = [p.token("while"), " ", printCondition(p, node.condition), p.separator(";")];
      return [body, node.body.kind === "block" ? " " : hardline, test];
    }
    case "for":
      return group([p.token("for"), " ", printForHeader(p, node), printBody(p, node.body)]);
    case "forOf": {
      const variable = [p.token("for"), " ", p.token("("), p.token(node.keyword), " ", p.pattern(node.pattern)];
      const sequence = [" ", p.token("of"), " ", p.expression(node.sequence), p.token(")")];
      return group([variable, sequence, printBody(p, node.body)]);
    }
    case "variables":
    case "assign":
    case "expression":
      return [printSimple(p, node, hardline), printTerminator(p)];
    case "break":
    case "continue":
      return [p.token(node.kind), printTerminator(p)];
    case "return":
      return [p.token("return"), node.value ? [" ", printResult(p, node.value)] : "", printTerminator(p)];
    case "assert": {
      const parts = node.message ? [node.condition, node.message, ...node.values] : [node.condition];
      return [p.token("assert"), printArguments(p, parts, "assert"), printTerminator(p)];
    }
    case "invalidStatement":
      throw new Error("a tree with errors cannot be formatted");
  }
}

function printBlock(p: Printer, { statements }: Block): Doc {
  const open = p.token("{");
  const lines = printLines(p, statements, (node) => p.ignorable(node.span, () => p.statement(node), ";"));
  return [open, lines ? [indent([hardline, lines]), hardline] : "", p.token("}")];
}

function printIf(p: Printer, { arms, otherwise }: StatementOf<"if">): Doc {
  const printElse = (after: Statement): Doc => [after.kind === "block" ? " " : hardline, p.token("else")];
  const parts = arms.map(({ condition, body }, index): Doc => {
    const before = index > 0 ? [printElse(arms[index - 1].body), " ", p.leading()] : "";
    return [before, group([p.token("if"), " ", printCondition(p, condition), printBody(p, body)])];
  });
  return otherwise ? [parts, printElse(arms[arms.length - 1].body), group(printBody(p, otherwise))] : parts;
}

function printCondition(p: Printer, condition: Expression): Doc {
  return inHeader(p, () => p.expression(condition, "enclosed"));
}

function printForHeader(p: Printer, { start, condition, step }: StatementOf<"for">): Doc {
  const printAll = (nodes: readonly Statement[]): Doc => {
    const docs = nodes.map((node, index) => [index > 0 ? [p.separator(","), line] : "", printSimple(p, node, line)]);
    p.drop(",");
    return group(docs);
  };
  const space = start.length > 0 || condition || step.length > 0 ? line : "";
  return inHeader(p, () => [
    [p.leading(), printAll(start), p.separator(";"), space],
    [condition ? p.expression(condition, "indented") : "", p.separator(";"), space],
    [p.leading(), printAll(step)],
  ]);
}

function inHeader(p: Printer, print: () => Doc): Doc {
  return [p.leading(), group([p.token("("), indent([softline, print()]), softline, p.token(")")])];
}

/** The body of an `if` or a loop. Without braces, it stays on the header's line if all of it fits there. */
function printBody(p: Printer, body: Statement): Doc {
  return body.kind === "block" ? [" ", p.statement(body)] : indent([line, p.statement(body)]);
}

/** A statement that may stand in the header of a `for`, without its semicolon. */
function printSimple(p: Printer, node: Statement, betweenVariables: Doc): Doc {
  if (node.kind === "expression") return p.expression(node.value, "statement");
  if (node.kind === "assign") return printAssignment(p, node);
  if (node.kind !== "variables") throw new Error(`\`${node.kind}\` is not a simple statement`);
  const keyword = p.token(node.keyword);
  const variables = node.variables.map(({ pattern, type, value }, index) => [
    index > 0 ? [p.separator(","), betweenVariables] : "",
    [p.pattern(pattern), printAnnotation(p, type), value ? [" ", p.separator("="), printValue(p, value)] : ""],
  ]);
  return group([keyword, " ", variables.length > 1 ? indent(variables) : variables]);
}

function printAssignment(p: Printer, { operator, target, value }: StatementOf<"assign">): Doc {
  return group([p.expression(target), " ", p.separator(`${operator ?? ""}=`), printValue(p, value)]);
}

/** A chain of operators is returned in parentheses if it breaks, and only then. */
function printResult(p: Printer, value: Expression): Doc {
  if (value.kind !== "binary" || p.hasComments()) return p.expression(value);
  const pairs = p.parenthesesOf(value);
  if (pairs > 1 || (pairs === 1 && p.hasComments(1))) return p.expression(value);
  if (pairs === 1) p.drop("(");
  const inner = printInParentheses(p, value, "indented", 0);
  if (pairs === 1) p.drop(")");
  return group([ifBreak("("), indent([softline, inner]), softline, ifBreak(")")]);
}
