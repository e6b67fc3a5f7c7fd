/** The README and the manual: every nk sample compiles, and every link leads somewhere. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { compile } from "../../src/compile.ts";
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

it("the README's first sample becomes what it says", () => {
  const [, source, output] = /^```nk\n(.*?)^```.*?^```ts\n(.*?)^```/ms.exec(textOf("README.md"));
  expect(compile(source).code).toContain(output);
});

function proseOf(page: string): string {
  return textOf(page).replace(/^```.*?^```/gms, "");
}

function anchorsOf(page: string): string[] {
  const headings =
    proseOf(page)
      .toLowerCase()
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
}

it.each(pages)("%s links to headings that exist", (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)\)/g)];
  const broken = links.filter(
    ([, file, anchor]) => !anchorsOf(file ? path.join(path.dirname(page), file) : page).includes(anchor),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

it.each(["CONTRIBUTING.md", "docs/architecture.md", "docs/optimizer.md", "docs/testing.md"])(
  "%s names paths that exist",
  (page) => {
    const named = proseOf(page).match(/(?<=`)(src|test|grammar|templates|playground|examples|docs)\/[\w./-]*(?=`)/g);
    expect(named.filter((place) => !fs.existsSync(path.join(root, place)))).toEqual([]);
  },
);
