/** Whatever the program, its comments and the options, formatting keeps the first two and is idempotent. */
import fc from "fast-check";
import fs from "node:fs";
import { expect, test } from "vitest";
import { parse } from "../../grammar/parse.ts";
import { lexer } from "../../grammar/tokens.ts";
import { format } from "../../src/tools/format/format.ts";
import type { FormatOptions } from "../../src/tools/format/options.ts";
import { isSameProgram } from "../../src/tools/format/same-program.ts";
import { moduleOf } from "../fuzz/generate/module.ts";
import { programs } from "../fuzz/generate/program.ts";
import { everyConstruct, fileOf, formatted } from "./formatting.ts";

/** `NK_FORMAT_RUNS=5000 NK_FORMAT_SEED=2` searches further. */
const numRuns = Number(process.env.NK_FORMAT_RUNS ?? 25);
const settings = { seed: Number(process.env.NK_FORMAT_SEED ?? 1), numRuns, endOnFailure: true };
const timeout = numRuns * 1000;

const folder = new URL("../../examples/", import.meta.url);
const examples = fs
  .readdirSync(folder)
  .filter((name) => name.endsWith(".nk"))
  .map((name) => fs.readFileSync(new URL(name, folder), "utf8"));

const anyOptions: fc.Arbitrary<FormatOptions> = fc.record({
  printWidth: fc.constantFrom(1, 30, 80, 120),
  tabWidth: fc.constantFrom(2, 4),
  useTabs: fc.boolean(),
  endOfLine: fc.constantFrom("lf", "crlf", "cr", "auto"),
  singleQuote: fc.boolean(),
  trailingComma: fc.constantFrom("all", "es5", "none"),
  bracketSpacing: fc.boolean(),
  arrowParens: fc.constantFrom("always", "avoid"),
  objectWrap: fc.constantFrom("preserve", "collapse"),
});
const anySource = fc.oneof(
  fc.constant(everyConstruct),
  fc.constantFrom(...examples),
  programs.map((program) => moduleOf([program]).source),
);

/** Each `#` becomes a mark that no other comment has. */
const comments = [" /* # */ ", " // #\n", "\n// #\n", "\n/* # */ ", " /* # */\n", " /// #\n", " /* #\n * # */ "];
const fillers = [
  ...comments,
  "\n\n/* #\n# */\n\n",
  " /* # */ // #\r\n/// #\r",
  "\n",
  "\n\n\n",
  "\n// prettier-ignore\n",
];

/** Puts `fillerAt(i)` before each token, and after the last. */
function withFillers(source: string, fillerAt: (gap: number) => string): string {
  const starts = [0, ...lexer.tokenize(source).tokens.map((token) => token.startOffset), source.length];
  let marks = 0;
  const marked = (filler: string) => filler.replaceAll("#", () => `mark${marks++}`);
  return starts.map((start, gap) => source.slice(starts[gap - 1] ?? 0, start) + marked(fillerAt(gap))).join("");
}

function expectFaithful(source: string, options: Partial<FormatOptions>): void {
  const treeOf = (text: string) =>
    JSON.stringify(parse(fileOf(text)), (key, value) => (/^(?:file|span|fromSpan)$/.test(key) ? undefined : value));
  const output = formatted(source, options);
  expect(treeOf(output)).toBe(treeOf(source));
  expect(output.match(/mark\d+/g)).toEqual(source.match(/mark\d+/g));
  expect(formatted(output, options)).toBe(output);
}

test("programs as they are written", { timeout }, () => {
  fc.assert(fc.property(anySource, anyOptions, expectFaithful), settings);
});

test.each(comments)("%j in every gap at once", (comment) => {
  expectFaithful(
    withFillers(everyConstruct, () => comment),
    {},
  );
});

test("a comment in each gap in turn", { timeout: 120_000 }, () => {
  for (const declaration of everyConstruct.split(/\n(?=const|@|fn)/)) {
    const gaps = lexer.tokenize(declaration).tokens.length + 2;
    for (let at = 0; at < gaps; at++) {
      const source = withFillers(declaration, (gap) => (gap === at ? comments[at % 3] : ""));
      expectFaithful(source, { arrowParens: at % 2 ? "avoid" : "always" });
    }
  }
});

test("comments and blank lines of any kind, anywhere", { timeout }, () => {
  const anyFillers = fc.infiniteStream(fc.noBias(fc.constantFrom(...fillers)));
  const anyChances = fc.infiniteStream(fc.noBias(fc.nat(99)));
  const percents = fc.constantFrom(3, 20, 100);
  fc.assert(
    fc.property(anySource, anyOptions, anyFillers, anyChances, percents, (source, options, picks, chances, percent) => {
      expectFaithful(
        withFillers(source, () => (chances.next().value < percent ? picks.next().value : "")),
        options,
      );
    }),
    settings,
  );
});

test("a program with a token dropped is formatted if it still parses, and otherwise left alone", { timeout }, () => {
  fc.assert(
    fc.property(anySource, fc.noBias(fc.nat()), (source, place) => {
      const { tokens } = lexer.tokenize(source);
      const { startOffset, image } = tokens[place % tokens.length];
      const text = source.slice(0, startOffset) + source.slice(startOffset + image.length);
      const { problems } = parse(fileOf(text));
      if (problems.length === 0) expectFaithful(text, {});
      else expect(format(fileOf(text))).toMatchObject({ text, problems: { length: problems.length } });
    }),
    settings,
  );
});

test.each([
  ["an operator", "const a = 1 + 2;", "const a = 1 - 2;"],
  ["a grouping", "const a = (1 + 2) * 3;", "const a = 1 + 2 * 3;"],
  ["a number's kind", "const a = 1.0;", "const a = 1;"],
  ["a lost comment", "const a = 1; // one", "const a = 1;"],
  ["whose doc it is", "/// A\nconst a = 1; const b = 2;", "const a = 1; /// A\nconst b = 2;"],
])("the check on the formatter's result notices %s", (_, before, after) => {
  expect(isSameProgram(parse(fileOf(before)).module, parse(fileOf(after)).module)).toBe(false);
});

test("long chains and deep nests", { timeout: 120_000 }, () => {
  const nest = (before: string, inner: string, behind: string) => before.repeat(250) + inner + behind.repeat(250);
  for (const source of [
    `const a = ${"x + ".repeat(10_000)}1;`,
    `const a = ${"x ? 1 : ".repeat(10_000)}1;`,
    `fn f() { ${"if (x) return 1; else ".repeat(3_000)}return 0; }`,
    `const a = [${"-1.5, ".repeat(10_000)}];`,
    `const a = ${nest("1 + f(1, ", "1", ")")};`,
    `const a = ${"xs.f().g(x => ".repeat(40)}1${")".repeat(40)};`,
    `fn f() { ${nest("const g = (x) => { ", "", "};")} }`,
  ]) {
    const bare = (text: string) => text.replace(/[\s,()]/g, "");
    expect(bare(formatted(source))).toBe(bare(source));
  }
});
