/** The rules for statements. A block is where the parser recovers from an error in one. */
import type { IOrAlt } from "chevrotain";
import { spanOf } from "../explain.ts";
import type { Parser, Rules } from "../parser.ts";
import { nextStatement, startsDeclaration, unclosedBrace } from "../recover.ts";
import { startsLine } from "../scan.ts";
import { atTypeBeforeName, reportTypeBeforeName, skipTypeBeforeName } from "../slips.ts";
import type { Block, Expression, Statement, Variable, VariableKeyword } from "../syntax.ts";
import { Assignment, Identifier, token } from "../tokens.ts";
import { close, closeHeader, haltUnclosed, semicolon } from "./closers.ts";
import { match } from "./match.ts";
import { annotation } from "./names.ts";
import { atDoLoop } from "./gates.ts";

type Assign = Extract<Statement, { kind: "assign" }>;
type Change = Pick<Assign, "operator" | "value">;
/** A loop without its body. */
type Header<Kind> = Omit<Extract<Statement, { kind: Kind }>, "body" | "span">;

export function block(p: Parser): Block {
  const start = p.index;
  return { kind: "block", statements: p.enclosed(p.rules.statements), span: p.spanFrom(start) };
}

export function statementRules(p: Parser): Pick<Rules, "statements" | "statement"> {
  const statements = p.RULE("statements", (): Statement[] => {
    const open = p.index;
    const list: Statement[] = [];
    p.CONSUME(token["{"]);
    // A declaration ends a block that has lost its `}`.
    const isClosed = p.scan.partners[open] >= 0;
    p.MANY_WHILE(
      () => p.peek() !== "}" && (isClosed || !startsDeclaration(p.scan, p.index)),
      () => {
        const start = p.index;
        if (startsDeclaration(p.scan, start)) {
          p.halt({ kind: "nestedDeclaration", span: spanOf(p.scan, start), details: { found: p.peek() } });
        } else {
          const found = p.OR(blockItems);
          if (found) list.push(found);
        }
        if (p.halted) p.resume(nextStatement(p.scan, start, p.index));
      },
    );
    if (p.peek() !== "}") p.ACTION(() => haltUnclosed(p, () => unclosedBrace(p.scan, open, p.index), "}"));
    p.CONSUME(token["}"]);
    return list;
  });

  const blockItems: IOrAlt<Statement | undefined>[] = [
    { ALT: () => void p.CONSUME(token[";"]) },
    // A block on its own is one level deeper, as the body of an `if` is with or without braces.
    { GATE: () => p.peek() === "{", ALT: () => p.nested(() => block(p)) },
    { ALT: () => p.SUBRULE(statement) },
  ];

  const statement = p.RULE("statement", (): Statement => p.OR(compounds));

  const compounds: IOrAlt<Statement>[] = [
    { ALT: () => p.SUBRULE(ifStatement) },
    { ALT: () => p.SUBRULE(forStatement) },
    { ALT: () => p.SUBRULE(whileStatement) },
    { GATE: () => p.atMatch(), ALT: () => p.SUBRULE(matchStatement) },
    { GATE: () => atDoLoop(p), ALT: () => p.SUBRULE(doStatement) },
    { GATE: () => p.peek() === "{", ALT: () => block(p) },
    {
      ALT: () => {
        const result = p.OR1(terminated);
        semicolon(p);
        return result;
      },
    },
  ];

  /** The statements that end with a semicolon. */
  const terminated: IOrAlt<Statement>[] = [
    { ALT: () => p.SUBRULE(returnStatement) },
    { ALT: () => p.CONSUME(token.break) && { kind: "break", span: p.spanFrom(p.index - 1) } },
    { ALT: () => p.CONSUME(token.continue) && { kind: "continue", span: p.spanFrom(p.index - 1) } },
    { GATE: () => p.atWord("assert") && p.peek(1) === "(", ALT: () => p.SUBRULE(assertStatement) },
    { GATE: () => atVariables(p), ALT: () => p.SUBRULE(variables) },
    { ALT: () => p.SUBRULE(simpleStatement) },
  ];

  const ifStatement = p.RULE("ifStatement", (): Statement => {
    const start = p.index;
    p.CONSUME(token.if);
    const arms = [{ condition: p.SUBRULE(condition), body: p.nested(() => p.SUBRULE(statement)) }];
    p.MANY({
      GATE: () => p.peek(1) === "if",
      DEF: () => {
        p.CONSUME(token.else);
        p.CONSUME1(token.if);
        arms.push({ condition: p.SUBRULE1(condition), body: p.nested(() => p.SUBRULE1(statement)) });
      },
    });
    const otherwise = p.OPTION(() => {
      p.CONSUME1(token.else);
      return p.nested(() => p.SUBRULE2(statement));
    });
    return { kind: "if", arms, otherwise, span: p.spanFrom(start) };
  });

  const matchStatement = p.RULE("matchStatement", (): Statement => ({
    kind: "matchStatement",
    ...match(p, p.rules.statementArms),
  }));

  const whileStatement = p.RULE("whileStatement", (): Statement => {
    const start = p.index;
    p.CONSUME(token.while);
    const test = p.SUBRULE(condition);
    return { kind: "while", condition: test, body: p.nested(() => p.SUBRULE(statement)), span: p.spanFrom(start) };
  });

  const doStatement = p.RULE("doStatement", (): Statement => {
    const start = p.index;
    p.CONSUME(Identifier, { LABEL: "do" });
    const body = p.nested(() => p.SUBRULE(statement));
    p.CONSUME(token.while);
    const test = p.SUBRULE(condition);
    semicolon(p);
    return { kind: "doWhile", body, condition: test, span: p.spanFrom(start) };
  });

  const condition = p.RULE("condition", (): Expression => {
    if (p.ACTION(() => p.peek() !== "(")) return bareCondition(p);
    const open = p.index;
    p.CONSUME(token["("]);
    const test = p.SUBRULE(p.rules.expression);
    closeHeader(p, open);
    return test;
  });

  const forStatement = p.RULE("forStatement", (): Statement => {
    const start = p.index;
    p.CONSUME(token.for);
    if (p.peek() !== "(") {
      p.halt({ kind: "missingParentheses", span: spanOf(p.scan, start), details: { keyword: "for" } });
    }
    p.CONSUME(token["("]);
    if (p.peek() === "Identifier" && p.scan.tokens[p.index + 1]?.image === "of") p.fail("`const` or `let`");
    const header = p.OR<Header<"forOf"> | Header<"for">>([
      { GATE: () => atForOf(p), ALT: () => p.SUBRULE(forOfHeader) },
      { ALT: () => p.SUBRULE(forHeader) },
    ]);
    closeHeader(p, start + 1);
    return { ...header, body: p.nested(() => p.SUBRULE(statement)), span: p.spanFrom(start) };
  });

  const forOfHeader = p.RULE("forOfHeader", (): Header<"forOf"> => {
    const keyword = p.SUBRULE(variableKeyword);
    const pattern = p.SUBRULE(p.rules.pattern);
    p.CONSUME(Identifier, { LABEL: "of" });
    return { kind: "forOf", keyword, pattern, sequence: p.SUBRULE(p.rules.expression) };
  });

  const forHeader = p.RULE("forHeader", (): Header<"for"> => {
    const start = p.OR<Statement[]>([
      { GATE: () => atVariables(p), ALT: () => [p.SUBRULE(variables)] },
      { ALT: () => p.SUBRULE(simpleStatements, { ARGS: [";"] }) },
    ]);
    p.CONSUME(token[";"]);
    const test = p.OPTION_IF(
      () => p.peek() !== ";",
      () => p.SUBRULE(p.rules.expression),
    );
    p.CONSUME1(token[";"]);
    return { kind: "for", start, condition: test, step: p.SUBRULE1(simpleStatements, { ARGS: [")"] }) };
  });

  const variables = p.RULE("variables", (): Statement => {
    const start = p.index;
    const keyword = p.SUBRULE(variableKeyword);
    const list = [p.SUBRULE(variable, { ARGS: [keyword] })];
    p.MANY({
      GATE: () => p.index !== p.arm.end,
      DEF: () => {
        p.CONSUME(token[","]);
        list.push(p.SUBRULE1(variable, { ARGS: [keyword] }));
      },
    });
    return { kind: "variables", keyword, variables: list, span: p.spanFrom(start) };
  });

  const variableKeyword = p.RULE("variableKeyword", (): VariableKeyword => {
    const keyword = p.OR(keywords);
    skipTypeBeforeName(p, (name, type) => `${keyword} ${name}: ${type} = …`);
    return keyword;
  });

  const keywords: IOrAlt<VariableKeyword>[] = [
    { ALT: () => p.CONSUME(token.const) && "const" },
    { ALT: () => p.CONSUME(token.let) && "let" },
    { ALT: () => p.CONSUME(token.mut) && "mut" },
    {
      // The `float` of `float x`, which is an error.
      ALT: () => {
        reportTypeBeforeName(p, (name, type) => `let ${name}: ${type} = …`);
        p.CONSUME(Identifier);
        return "let";
      },
    },
  ];

  const variable = p.RULE("variable", (keyword: string): Variable => {
    const pattern = p.SUBRULE(p.rules.pattern);
    const type = annotation(p);
    if (p.peek() === ";" || p.peek() === ",") {
      if (type && keyword === "let") return { pattern, type };
      p.damage({ kind: "missingValue", span: pattern.span });
      return { pattern, type, value: { kind: "invalid", span: p.spanFrom(p.index) } };
    }
    p.CONSUME(token["="]);
    return { pattern, type, value: p.SUBRULE(p.rules.expression) };
  });

  const simpleStatements = p.RULE("simpleStatements", (closer: string) =>
    p.list(closer, () => p.SUBRULE(simpleStatement)),
  );

  /** An assignment, a step or a call, without its semicolon. */
  const simpleStatement = p.RULE("simpleStatement", (): Statement => {
    const start = p.index;
    const target = p.SUBRULE(p.rules.expression);
    const change = p.OPTION(() => p.SUBRULE(assignment));
    if (!change) return { kind: "expression", value: target, span: p.spanFrom(start) };
    return { kind: "assign", operator: change.operator, target, value: change.value, span: p.spanFrom(start) };
  });

  const assignment = p.RULE("assignment", (): Change => {
    const operator = (p.CONSUME(Assignment).tokenType.name.slice(0, -1) || undefined) as Assign["operator"];
    const value = p.SUBRULE(p.rules.expression);
    if (p.peek() === "=" && !startsLine(p.scan, p.index - 1)) {
      p.halt({ kind: "assignmentAsValue", span: spanOf(p.scan, p.index), details: { found: "=" } });
    }
    return { operator, value };
  });

  const assertStatement = p.RULE("assertStatement", (): Statement => {
    const start = p.index;
    p.CONSUME(Identifier, { LABEL: "assert" });
    p.CONSUME(token["("]);
    if (p.peek() === ")") p.fail("an expression");
    const given = p.list(")", () => p.SUBRULE(p.rules.expression));
    close(p, start + 1, ")");
    const span = p.spanFrom(start);
    const [test = { kind: "invalid", span }, message, ...values] = given;
    return { kind: "assert", condition: test, message, values, span };
  });

  const returnStatement = p.RULE("returnStatement", (): Statement => {
    const start = p.index;
    p.CONSUME(token.return);
    const value = p.OPTION_IF(
      () => p.peek() !== ";" && p.peek() !== "}" && p.index !== p.arm.end,
      () => p.SUBRULE(p.rules.expression),
    );
    return { kind: "return", value, span: p.spanFrom(start) };
  });

  return { statements, statement };
}

function atVariables(p: Parser): boolean {
  return p.peek() === "const" || p.peek() === "let" || p.peek() === "mut" || atTypeBeforeName(p);
}

/** Whether a keyword and a pattern are followed by `of`. */
function atForOf(p: Parser): boolean {
  if (!atVariables(p)) return false;
  const ahead = atTypeBeforeName(p, 1) ? 2 : 1;
  if (!/^(?:Identifier|[_[{])$/.test(p.peek(ahead))) return false;
  const patternEnd = Math.max(p.index + ahead, p.scan.partners[p.index + ahead] ?? -1);
  return p.scan.tokens[patternEnd + 1]?.image === "of";
}

/** Reports and reads the condition of `if a > b {`. */
function bareCondition(p: Parser): Expression {
  const keyword = p.scan.tokens[p.index - 1].image;
  p.damage({ kind: "missingParentheses", span: p.spanFrom(p.index - 1), details: { keyword } });
  const test = p.SUBRULE(p.rules.expression);
  if (p.peek() === ")") p.skip();
  return test;
}
