import { GAstVisitor, type NonTerminal } from "chevrotain";
import { expect, test } from "vitest";
import { ruleSets } from "../../grammar/parse.ts";
import { Parser } from "../../grammar/parser.ts";
import { token } from "../../grammar/tokens.ts";

test("the grammar passes Chevrotain's validation", () => {
  expect(() => new Parser(ruleSets, { validate: true })).not.toThrow();
});

test("validation refuses an ambiguous rule", () => {
  const ambiguous = (p: Parser) => {
    p.RULE("twice", () => p.OR([{ ALT: () => p.CONSUME(token.if) }, { ALT: () => p.CONSUME1(token.if) }]));
    return {};
  };
  expect(() => new Parser([...ruleSets, ambiguous], { validate: true })).toThrow(/Ambiguous Alternatives/);
});

test("Chevrotain sees every rule used, so that validation covers the whole language", () => {
  const rules = new Parser(ruleSets).getGAstProductions();
  const reached = new Set(["module"]);
  class References extends GAstVisitor {
    override visitNonTerminal({ nonTerminalName }: NonTerminal) {
      reached.add(nonTerminalName);
    }
  }
  for (const name of reached) rules[name].accept(new References());
  expect([...reached].sort()).toEqual(Object.keys(rules).sort());
});
