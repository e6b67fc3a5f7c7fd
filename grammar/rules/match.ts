/** The rules for `match`. Its arms are expressions where it is one, and statements where it begins a statement. */
import type { Parser, Rule, Rules } from "../parser.ts";
import { kindAt } from "../scan.ts";
import { spanOf } from "../explain.ts";
import type { Arm, Case, Expression, Match, Statement } from "../syntax.ts";
import { Identifier, token } from "../tokens.ts";
import { close, closeList } from "./closers.ts";

/** `match (subject)`, and then what `arms` reads. */
export function match<Body>(p: Parser, arms: Rule<Arm<Body>[]>): Match<Body> {
  const start = p.index;
  p.CONSUME(Identifier, { LABEL: "match" });
  p.CONSUME(token["("]);
  const subject = p.nested(() => p.SUBRULE(p.rules.expression));
  close(p, start + 1, ")");
  return { subject, arms: p.enclosed(arms), span: p.spanFrom(start) };
}

export function matchRules(p: Parser): Pick<Rules, "valueArms" | "statementArms"> {
  const valueArms = p.RULE("valueArms", (): Arm<Expression>[] => arms(() => p.SUBRULE(p.rules.expression)));

  const statementArms = p.RULE("statementArms", (): Arm<Statement>[] => arms(() => p.SUBRULE(p.rules.statement)));

  function arms<Body>(body: () => Body): Arm<Body>[] {
    const [open, outer] = [p.index, p.arm];
    const list: Arm<Body>[] = [];
    let mayFollow = true;
    p.CONSUME(token["{"]);
    p.deepen();
    p.MANY_WHILE(
      () => mayFollow && p.peek() !== "}",
      () => {
        const start = p.index;
        p.ACTION(() => (p.arm = { arrow: nextInArm(p, "=>"), end: nextInArm(p, ",") }));
        const cases = p.SUBRULE(armCases);
        p.CONSUME(token["=>"], { ERR_MSG: "`|` or `=>`" });
        list.push({ cases, body: body(), span: p.spanFrom(start) });
        mayFollow = p.OPTION(() => p.CONSUME(token[","])) !== undefined || p.ACTION(() => needsNoComma(p));
      },
    );
    p.rise(1);
    p.arm = outer;
    closeList(p, open, "}");
    return list;
  }

  const armCases = p.RULE("armCases", (): Case[] => {
    const cases = [p.SUBRULE(armCase)];
    p.MANY(() => {
      p.CONSUME(token["|"]);
      cases.push(p.SUBRULE1(armCase));
    });
    return cases;
  });

  const armCase = p.RULE("armCase", (): Case =>
    p.OR<Case>([
      {
        GATE: () => atVariantFields(p),
        ALT: () => ({ value: p.SUBRULE(variantName), fields: p.SUBRULE(p.rules.pattern) }),
      },
      { ALT: () => ({ value: p.SUBRULE(p.rules.caseValue) }) },
    ]),
  );

  const variantName = p.RULE("variantName", (): Expression => {
    const start = p.index;
    const target: Expression = { kind: "name", ...p.SUBRULE(p.rules.name) };
    const name = p.OPTION(() => {
      p.CONSUME(token["."]);
      return p.SUBRULE1(p.rules.name);
    });
    return name ? { kind: "member", target, name, span: p.spanFrom(start) } : target;
  });

  return { valueArms, statementArms };
}

function atVariantFields(p: Parser): boolean {
  return p.peek(1) === "{" || (p.peek(1) === "." && p.peek(3) === "{");
}

/** The index of the next token of this kind that is in no bracket, or else of the brace that ends the `match`. */
function nextInArm({ scan, index }: Parser, kind: string): number {
  while (index < scan.tokens.length && kindAt(scan, index) !== kind && kindAt(scan, index) !== "}") {
    index = Math.max(index, scan.partners[index]) + 1;
  }
  return index;
}

/** A block needs none. A semicolon in its place is reported, and serves. */
function needsNoComma(p: Parser): boolean {
  const last = kindAt(p.scan, p.index - 1);
  const semicolon = last === ";" ? p.index - 1 : p.peek() === ";" ? p.index : undefined;
  if (semicolon === undefined) return last === "}";
  p.report({ kind: "foreignSpelling", span: spanOf(p.scan, semicolon), details: { found: ";", right: "," } });
  if (semicolon === p.index) p.skip();
  return true;
}
