import { describe, expect, test } from "vitest";
import type { Span } from "../../grammar/source.ts";
import { problemFromFailure } from "../../src/diagnostics/failure.ts";
import { frameOf } from "../../src/diagnostics/frame.ts";
import { ProblemError, type Problem } from "../../src/diagnostics/problem.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import { renderDiagnostic } from "../../src/diagnostics/render.ts";

function spanIn(text: string, part: string): Span {
  const start = text.indexOf(part);
  return { file: { path: "shapes.nk", name: "shapes.nk", text, library: false }, start, end: start + part.length };
}

const text = "\r\nfn square(x: f64) = x ^ 2;\r\n";
const problem: Problem = {
  entry: { code: "NK9999", message: "`{name}` is {type}", hint: "write `{name} ** 2`" },
  span: spanIn(text, "x ^ 2"),
  details: { name: "x", type: "{name}" },
  related: [{ span: spanIn(text, "square"), message: "in `square`" }],
};

test("a diagnostic has its place, the marked line, the way in and a hint", () => {
  const [diagnostic] = toDiagnostics([problem]);
  const plain = renderDiagnostic(diagnostic, { colour: false });
  expect(plain.split("\n")).toEqual([
    "shapes.nk:2:21 - error NK9999: `x` is {name}",
    "",
    "2 │ fn square(x: f64) = x ^ 2;",
    "  │                     ~~~~~",
    "  shapes.nk:2:4 - in `square`",
    "  hint: write `x ** 2`",
  ]);
  const pieces = renderDiagnostic(diagnostic, { colour: true }).split("\u001B");
  expect(pieces.length).toBeGreaterThan(1);
  expect(pieces.map((piece) => piece.replace(/^\[\d+m/, "")).join("")).toBe(plain);
});

test("diagnostics come once each, in the order of the text", () => {
  const earlier = { ...problem, span: spanIn(text, "fn") };
  expect(toDiagnostics([problem, earlier, problem]).map(({ column }) => column)).toEqual([1, 21]);
});

describe("the marks stand under the span", () => {
  test.each([
    ["tabs", "\ta\t= bad;", "bad", "    a   = bad;", "          ~~~"],
    ["wide characters", "变量 = 坏 + 😀;", "坏", "变量 = 坏 + 😀;", "       ~~"],
    ["combining marks", "e\u0301 + 𝑥 + bad", "bad", "e\u0301 + 𝑥 + bad", "        ~~~"],
    ["control characters", "\u001B[2J\u202E bad", "bad", "<U+001B>[2J<U+202E> bad", `${" ".repeat(20)}~~~`],
    ["a span of several lines", "a = f(\n1);", "f(\n1)", "a = f(", "    ~~"],
    ["the end of a line", "a = 1\nb", "\n", "a = 1", "     ~"],
  ])("%s", (_, source, part, line, marks) => expect(frameOf(spanIn(source, part))).toBe(`1 │ ${line}\n  │ ${marks}`));

  test("a long line is cut to a window", () => {
    const [line, marks] = frameOf(spanIn(`${"1 + ".repeat(9999)}bad${" + 1".repeat(9999)}`, "bad")).split("\n");
    expect(line).toMatch(/^1 │ ….{140}…$/);
    expect(marks).toBe(`  │ ${" ".repeat(line.indexOf("bad") - 4)}~~~`);
  });
});

test("whatever a stage throws becomes one problem", () => {
  const codeFor = (action: () => unknown): string | undefined => {
    try {
      action();
    } catch (failure) {
      return problemFromFailure(failure, problem.span.file).entry.code;
    }
    return undefined;
  };
  const descend = (): number => descend() + 1;
  expect(codeFor(descend)).toBe("NK0012");
  expect(codeFor(() => new Array(-1))).toBe("NK0001");
  expect(problemFromFailure(new ProblemError(problem), problem.span.file)).toBe(problem);
});
