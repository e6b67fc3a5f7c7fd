/** Prints `match`. Each arm has a line of its own, unless they are values that were written on one line and fit there. */
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Arm, Expression, Match, Statement } from "../../../../grammar/syntax.ts";
import { opensBracket } from "./lambdas.ts";
import { printFields, printLines } from "../lists.ts";
import type { Printer } from "../printer.ts";

const { group, hardline, indent, line, softline } = builders;

export function printMatch(p: Printer, { subject, arms }: Match<Expression>): Doc {
  const printArm = (arm: Arm<Expression>): Doc => {
    const cases = printCases(p, arm);
    const staysOnLine = opensBracket(arm.body) && !p.mustBreak;
    const value = p.expression(arm.body, "indented");
    return [cases, staysOnLine ? [" ", value] : group(indent([line, value]))];
  };
  return [printHead(p, subject), printFields(p, arms, printArm)];
}

/** An arm that ends with a brace has no comma, and any other has one. */
export function printMatchStatement(p: Printer, { subject, arms }: Match<Statement>): Doc {
  const head = [printHead(p, subject), p.token("{")];
  const lines = printLines(p, arms, (arm) => {
    const [leading, cases] = [p.leading(), printCases(p, arm)];
    const staysOnLine = (arm.body.kind === "block" || arm.body.kind === "matchStatement") && !p.mustBreak;
    const body = p.statement(arm.body);
    p.drop(",");
    return [leading, cases, staysOnLine ? [" ", body] : group(indent([line, body]))];
  });
  return [head, lines ? [indent([hardline, lines]), hardline] : "", p.token("}")];
}

/** What ends a simple statement: its semicolon, or at the end of an arm, a comma. */
export function printTerminator(p: Printer): Doc {
  return p.peek() === "}" ? "," : p.separator(p.peek() === "," ? "," : ";");
}

function printHead(p: Printer, subject: Expression): Doc {
  const keyword = p.token("match");
  return [
    keyword,
    " ",
    p.leading(),
    group([p.token("("), indent([softline, p.expression(subject, "enclosed")]), softline, p.token(")")]),
    " ",
  ];
}

function printCases(p: Printer, { cases }: Arm<unknown>): Doc {
  const docs = cases.map(({ value, fields }, index) => [
    index > 0 ? [" ", p.separator("|"), line] : "",
    p.expression(value),
    fields ? [" ", p.pattern(fields)] : "",
  ]);
  return [group(docs), " ", p.token("=>")];
}
