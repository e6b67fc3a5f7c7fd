/** The rules for statements. A block is where the parser recovers from an error in one. */
import type { IOrAlt } from "chevrotain";
import { spanOf } from "../explain.ts";
import type { Parser, Rules } from "../parser.ts";
import { nextStatement, startsDeclaration, unclosedBrace } from "../recover.ts";
import { startsLine } from "../scan.ts";
import type { Block, Expression, Pattern, Statement, Variable } from "../syntax.ts";
import { Assignment, Identifier, Increment, token } from "../tokens.ts";
import { atTypeBeforeName, skipTypeBeforeName } from "./names.ts";
import { pattern } from "./patterns.ts";

type Assign = Extract<Statement, { kind: "assign" }>;
type Keyword = "const" | "let";

export function statementRules(p: Parser): Pick<Rules, "statement" | "block"> {
  const expression = (): Expression => p.SUBRULE(p.rules.expression);

  const block = p.RULE("block", (): Block => {
    const open = p.index;
    p.CONSUME(token["{"]);
    const statements: Statement[] = [];
    const isClosed = p.scan.partners[open] >= 0;
    while (p.peek() !== "}" && p.peek() !== "EOF") {
      const start = p.index;
      if (p.accept(";")) continue;
      if (!startsDeclaration(p.scan, start)) statements.push(p.SUBRULE(statement));
      else if (isClosed)
        p.halt({ kind: "nestedDeclaration", span: spanOf(p.scan, start), details: { found: p.peek() } });
      else break;
      if (p.halted) p.resume(nextStatement(p.scan, start, p.index));
    }
    if (p.RECORDING_PHASE || p.peek() === "}") p.CONSUME(token["}"]);
    else p.haltUnclosed(() => unclosedBrace(p.scan, open, p.index), "}");
    return { kind: "block", statements, span: p.spanFrom(open) };
  });

  const statement = p.RULE("statement", (): Statement => p.or(0, alternatives) as Statement);

  /** A statement inside another. With or without braces, it is one level deeper. */
  function body(): Statement {
    const depth = p.enter();
    const result = p.peek() === "{" ? p.SUBRULE(block) : p.SUBRULE(statement);
    p.leave(depth);
    return result;
  }

  function nestedBlock(): Statement {
    const depth = p.enter();
    const result = p.RECORDING_PHASE || !p.halted ? p.SUBRULE(block) : undefined;
    p.leave(depth);
    return result ?? { kind: "invalidStatement", span: p.spanFrom(p.index) };
  }

  function condition(): Expression {
    const open = p.index;
    if (!p.accept("(")) {
      const keyword = p.scan.tokens[open - 1]?.image;
      p.damage({ kind: "missingParentheses", span: spanOf(p.scan, open - 1), details: { keyword } });
      const bare = expression();
      p.accept(")");
      return bare;
    }
    const result = expression();
    p.closeHeader(open);
    return result;
  }

  function ifStatement(): Statement {
    const start = p.index;
    p.CONSUME(token.if);
    const arms = [{ condition: condition(), body: body() }];
    while (p.peek(1) === "if" && p.accept("else") && p.accept("if"))
      arms.push({ condition: condition(), body: body() });
    return { kind: "if", arms, otherwise: p.accept("else") ? body() : undefined, span: p.spanFrom(start) };
  }

  function whileStatement(): Statement {
    const start = p.index;
    p.CONSUME(token.while);
    return { kind: "while", condition: condition(), body: body(), span: p.spanFrom(start) };
  }

  function forStatement(): Statement {
    const start = p.index;
    p.CONSUME(token.for);
    if (!p.accept("("))
      p.halt({ kind: "missingParentheses", span: spanOf(p.scan, start), details: { keyword: "for" } });
    if (p.peek() === "Identifier" && p.scan.tokens[p.index + 1]?.image === "of") p.fail("`const` or `let`");
    let first: Statement[];
    if (atVariable(p)) {
      const at = p.index;
      const keyword = variableKeyword(p);
      const target = pattern(p);
      if (p.atWord("of")) {
        p.expectWord("of");
        const sequence = expression();
        p.closeHeader(start + 1);
        return { kind: "forOf", keyword, pattern: target, sequence, body: body(), span: p.spanFrom(start) };
      }
      first = [variables(keyword, target, at)];
    } else first = p.list(";", simpleStatement);
    p.expect(token[";"]);
    const test = p.peek() === ";" ? undefined : expression();
    p.expect(token[";"]);
    const step = p.list(")", simpleStatement);
    p.closeHeader(start + 1);
    return { kind: "for", start: first, condition: test, step, body: body(), span: p.spanFrom(start) };
  }

  /** The rest of a declaration, after its first pattern. */
  function variables(keyword: Keyword, first: Pattern, start: number): Statement {
    const list = [variable(first)];
    while (p.accept(",")) list.push(variable(pattern(p)));
    return { kind: "variables", keyword, variables: list, span: p.spanFrom(start) };
  }

  function variable(target: Pattern): Variable {
    const type = p.accept(":") ? p.SUBRULE(p.rules.type) : undefined;
    if (p.peek() === ";" || p.peek() === ",") {
      p.damage({ kind: "missingValue", span: target.span });
      return { pattern: target, type, value: { kind: "invalid", span: p.spanFrom(p.index) } };
    }
    p.expect(token["="]);
    return { pattern: target, type, value: expression() };
  }

  /** An assignment, an increment or a call, without its semicolon. */
  function simpleStatement(): Statement {
    const start = p.index;
    const isIncrement = (): boolean => p.peek() === "++" || p.peek() === "--";
    const before = isIncrement() ? p.index : undefined;
    if (before !== undefined) p.CONSUME(Increment);
    const target = expression();
    if (before !== undefined || isIncrement()) {
      const at = before ?? p.index;
      if (before === undefined) p.CONSUME(Increment);
      const operator = p.scan.tokens[at].image[0] as "+" | "-";
      const value = { kind: "number", value: 1, decimal: false, span: spanOf(p.scan, at) } as const;
      return { kind: "assign", operator, target, value, span: p.spanFrom(start) };
    }
    if (!p.peek().endsWith("=") || p.peek() === "..=")
      return { kind: "expression", value: target, span: p.spanFrom(start) };
    const operator = (p.CONSUME(Assignment).tokenType.name.slice(0, -1) || undefined) as Assign["operator"];
    const value = expression();
    if (p.peek() === "=" && !startsLine(p.scan, p.index - 1)) {
      p.halt({ kind: "assignmentAsValue", span: spanOf(p.scan, p.index), details: { found: "=" } });
    }
    return { kind: "assign", operator, target, value, span: p.spanFrom(start) };
  }

  function assertStatement(): Statement {
    const start = p.index;
    p.CONSUME(Identifier);
    p.expect(token["("]);
    const test = expression();
    const message = p.accept(",") && p.peek() !== ")" ? expression() : undefined;
    if (message) p.accept(",");
    p.close(start + 1, ")");
    return { kind: "assert", condition: test, message, span: p.spanFrom(start) };
  }

  function returnStatement(): Statement {
    const start = p.index;
    p.CONSUME(token.return);
    const value = p.peek() === ";" || p.peek() === "}" ? undefined : expression();
    return { kind: "return", value, span: p.spanFrom(start) };
  }

  function jump(kind: "break" | "continue"): Statement {
    p.CONSUME(token[kind]);
    return { kind, span: p.spanFrom(p.index - 1) };
  }

  function otherStatement(): Statement {
    const start = p.index;
    return atVariable(p) ? variables(variableKeyword(p), pattern(p), start) : simpleStatement();
  }

  const terminated = (read: () => Statement) => (): Statement => {
    const result = read();
    p.semicolon();
    return result;
  };

  const alternatives: IOrAlt<Statement>[] = [
    { ALT: ifStatement },
    { ALT: forStatement },
    { ALT: whileStatement },
    { ALT: nestedBlock },
    { ALT: terminated(returnStatement) },
    { ALT: terminated(() => jump("break")) },
    { ALT: terminated(() => jump("continue")) },
    { GATE: () => p.atWord("assert") && p.peek(1) === "(", ALT: terminated(assertStatement) },
    // Any other token comes here, to be read or reported, so Chevrotain is shown an empty alternative.
    { ALT: () => p.ACTION(terminated(otherStatement)) },
  ];

  return { statement, block };
}

function atVariable(p: Parser): boolean {
  return p.peek() === "const" || p.peek() === "let" || atTypeBeforeName(p);
}

function variableKeyword(p: Parser): Keyword {
  const keyword = p.peek() === "const" ? "const" : "let";
  p.accept(keyword);
  skipTypeBeforeName(p, (name, type) => `${keyword} ${name}: ${type} = …`);
  return keyword;
}
