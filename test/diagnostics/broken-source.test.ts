/** Whatever the source, `compile` answers soon, with a module or with errors that have a place, and never fails itself. */
import fc from "fast-check";
import fs from "node:fs";
import { expect, test } from "vitest";
import { contextualWords, lexer, token } from "../../grammar/tokens.ts";
import { compile } from "../../src/compile.ts";
import { inputProblems } from "../../src/diagnostics/catalogue/input.ts";

/** `NK_BROKEN_RUNS=20000 NK_BROKEN_SEED=2` searches further. */
const numRuns = Number(process.env.NK_BROKEN_RUNS ?? 100);
const seed = Number(process.env.NK_BROKEN_SEED ?? 1);
const timeout = numRuns * 1000;

const folder = new URL("../../examples/", import.meta.url);
const programs = fs
  .readdirSync(folder)
  .filter((name) => name.endsWith(".nk"))
  .map((name) => fs.readFileSync(new URL(name, folder), "utf8"))
  .map((text) => ({ text, tokens: lexer.tokenize(text).tokens }));

const anyWord = fc.constantFrom(
  ...Object.keys(token),
  ...contextualWords,
  ..."x f T f64 f32 i32 u8 bool vec3 mat4 quat map sum generate clamped grad length function __proto__".split(" "),
  ...[
    "0",
    "1.5",
    "1e999",
    "4294967296",
    "1.0f",
    '"a"',
    '"',
    "/*",
    "//",
    "///",
    "\n",
    "\r",
    "−",
    "😀",
    "\uD800",
    "\\",
    "?.",
  ],
);

function expectAnAnswer(source: string): void {
  const before = process.cpuUsage();
  const { code, diagnostics } = compile(source);
  expect(process.cpuUsage(before).user / 1e6).toBeLessThan(10);
  const failures: string[] = [inputProblems.internal.code, inputProblems.outOfStack.code];
  expect(diagnostics.filter((each) => failures.includes(each.code)).map(({ message }) => message)).toEqual([]);
  expect(code === "").toBe(diagnostics.some(({ severity }) => severity === "error"));
  for (const { line, column, message, hint } of diagnostics) {
    expect(Math.min(line, column)).toBeGreaterThanOrEqual(1);
    expect(`${message} ${hint ?? ""}`).not.toMatch(/\[object |``/);
  }
}

function holdsFor(sources: fc.Arbitrary<string>): void {
  fc.assert(fc.property(sources, expectAnAnswer), { seed, numRuns, endOnFailure: true });
}

const anyProgram = fc.noBias(fc.constantFrom(...programs));
const anyPlace = fc.noBias(fc.nat());

test("examples cut short", { timeout }, () => {
  holdsFor(fc.tuple(anyProgram, anyPlace).map(([{ text }, place]) => text.slice(0, place % text.length)));
});

test("examples with a few tokens dropped, added or replaced", { timeout }, () => {
  const edit = fc.tuple(anyProgram, anyPlace, fc.nat(3), fc.array(anyWord, { maxLength: 2 }));
  holdsFor(
    edit.map(([{ text, tokens }, place, dropped, added]) => {
      const at = place % tokens.length;
      const rest = text.slice(tokens[at + dropped]?.startOffset ?? text.length);
      return [text.slice(0, tokens[at].startOffset), ...added, rest].join(" ");
    }),
  );
});

test("examples with one token swapped for another of its kind, which still parse", { timeout }, () => {
  holdsFor(
    fc.tuple(anyProgram, anyPlace, anyPlace).map(([{ text, tokens }, place, other]) => {
      const words = tokens.filter(({ tokenType }) => ["Identifier", "Numeral"].includes(tokenType.name));
      const { startOffset, image, tokenType } = words[place % words.length];
      const alike = words.filter((word) => word.tokenType === tokenType);
      return text.slice(0, startOffset) + alike[other % alike.length].image + text.slice(startOffset + image.length);
    }),
  );
});

test("random tokens", { timeout }, () => {
  const opening = fc.constantFrom("", "export const c =", "export kernel f(mut x: f64[]) {", "export fn f(x:");
  holdsFor(
    fc.tuple(opening, fc.array(anyWord, { maxLength: 30 })).map(([start, words]) => [start, ...words].join(" ")),
  );
});
