/** The README and the manual: every nk sample compiles, and every link leads somewhere. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";

const root = path.join(import.meta.dirname, "../..");
const manual = fs.readdirSync(path.join(root, "docs")).filter((name) => name.endsWith(".md"));
const pages = ["README.md", "CONTRIBUTING.md", ...manual.map((name) => `docs/${name}`)];
const textOf = (page) => fs.readFileSync(path.join(root, page), "utf8");

describe.each(pages)("%s", (page) => {
  const text = textOf(page);

  // The samples of diagnostics.md are meant to be refused, and the catalogue's test holds them to that.
  const samples = page === "docs/diagnostics.md" ? [] : [...text.matchAll(/^```nk\n(.*?)^```/gms)];
  for (const { 1: source, index } of samples) {
    it(`the sample at line ${text.slice(0, index).split("\n").length} compiles`, () => {
      const errors = toDiagnostics(analyze(source).problems).filter(({ severity }) => severity === "error");
      expect(errors.map(({ line, message }) => `${line}: ${message}`)).toEqual([]);
    });
  }

  it("links to files that exist", () => {
    const prose = text.replace(/```.*?```|`[^`\n]*`/gs, "");
    const targets = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map((match) => match[1]);
    expect(targets.filter((target) => !fs.existsSync(path.join(root, path.dirname(page), target)))).toEqual([]);
  });
});

it("the README lists every page of the manual", () => {
  expect(manual.filter((name) => !textOf("README.md").includes(`(docs/${name})`))).toEqual([]);
});
