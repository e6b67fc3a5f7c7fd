import fs from "node:fs";
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { expect, test } from "vitest";
import { contextualWords, reservedWords, type ContextualWord } from "../../grammar/tokens.ts";

const definition = fs.readFileSync(new URL("../../grammar/nk.tmLanguage.json", import.meta.url), "utf8");
await oniguruma.loadWASM(fs.readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(definition, "nk.tmLanguage.json"),
}).loadGrammar("source.nk");

/** The innermost scope of each piece of a line. */
function scopesIn(line: string): Record<string, string> {
  const { tokens } = grammar!.tokenizeLine(line, textmate.INITIAL);
  return Object.fromEntries(tokens.map((each) => [line.slice(each.startIndex, each.endIndex), each.scopes.at(-1)!]));
}

const keywordScope = /^(?:keyword\.(?:control|other)|storage|constant\.language)/;

test("the words that are keywords anywhere are exactly the parser's reserved words", () => {
  const candidates = new Set([...reservedWords, ...(definition.match(/[a-z]+/g) ?? [])]);
  const highlighted = [...candidates].filter((word) => keywordScope.test(scopesIn(word)[word]));
  expect(highlighted).toEqual(reservedWords);
});

const positions: Record<ContextualWord, string> = {
  of: "for (const x of 0..n) {}",
  from: 'import { a } from "./a.nk";',
  as: 'import { a as b } from "./a.nk";',
  type: "export type Pixel = u8[4];",
  operator: "fn operator*(a: C, b: C): C = a;",
  assert: "assert(n > 0);",
  enum: "enum Tile: u8 { Floor }",
  do: "do { i++; } while (i < n);",
  match: "match (tile) { _ => 1 }",
};

test.each(contextualWords)("`%s` is a keyword only in position", (word) => {
  expect(scopesIn(positions[word])[word]).toMatch(keywordScope);
  expect(scopesIn(`const ${word} = 1;`)[word]).toBe("variable.other.nk");
});

test("names, numbers, ranges, strings and comments", () => {
  expect(scopesIn("@simd fn θ(Δif: vec3f, b: Body) = format(1..20, .5e-3, 0xff, 'a // b'); /// doc")).toMatchObject({
    "@simd": "storage.type.annotation.nk",
    θ: "entity.name.function.nk",
    Δif: "variable.other.nk",
    vec3f: "support.type.nk",
    Body: "entity.name.type.nk",
    format: "entity.name.function.nk",
    "..": "keyword.operator.nk",
    "20": "constant.numeric.nk",
    ".5e-3": "constant.numeric.nk",
    "0xff": "constant.numeric.nk",
    "a // b": "string.quoted.nk",
    "/// doc": "comment.line.documentation.nk",
  });
});
