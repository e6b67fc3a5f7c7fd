/** The README and the manual: every sample compiles and gives what it says, and every link leads somewhere. */
import fs from "node:fs";
import path from "node:path";
import { format } from "node:util";
import { describe, expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { compile } from "../../src/compile.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import { load } from "../support/harness.ts";
import { nkc } from "../cli/in-process.ts";
import { sandbox } from "../support/sandbox.ts";
import { follow, root, stepsOf, textOf } from "./recipes.ts";

const manual = fs
  .readdirSync(path.join(root, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll(path.sep, "/")}`);
const pages = ["README.md", "CONTRIBUTING.md", ...manual];

/** The first has samples that are meant to be refused, and the second a test of its own. */
const TESTED_ELSEWHERE = ["docs/diagnostics.md", "docs/tutorial.md"];

describe.each(pages)("%s", (page) => {
  const text = textOf(page);
  const samples = TESTED_ELSEWHERE.includes(page) ? [] : [...text.matchAll(/^```(nk|ts)\n(.*?)^```/gms)];

  for (const { 1: language, 2: source, index } of samples) {
    const title = `the sample at line ${text.slice(0, index).split("\n").length}`;
    if (language === "nk") {
      it(`${title} compiles, with no warning`, () => {
        expect(toDiagnostics(analyze(source).problems).map(({ line, message }) => `${line}: ${message}`)).toEqual([]);
      });
      if (source.includes("// gives ")) it(`${title} gives what it says`, () => checkConstants(source));
    } else if (source.includes("console.log(")) {
      const [, , imported] = samples.findLast((sample) => sample.index < index && sample[1] === "nk");
      it(`${title} prints what it says`, () => checkPrints(source, imported));
    }
  }

  it("links to files that exist", () => {
    const prose = text.replace(/```.*?```|`[^`\n]*`/gs, "");
    const targets = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map((match) => match[1]);
    expect(targets.filter((target) => !fs.existsSync(path.join(root, path.dirname(page), target)))).toEqual([]);
  });
});

/** Checks each `export const name = …; // gives value`, where the value is JSON. */
async function checkConstants(source: string) {
  const exports = await load(source);
  const claims = [...source.matchAll(/^export const (\w+)[^;]*; \/\/ gives (.*)/gm)];
  expect(claims).toHaveLength(source.match(/\/\/ gives /g).length);
  for (const [, name, stated] of claims) {
    const value = exports[name];
    expect(ArrayBuffer.isView(value) ? Array.from(value as Int32Array) : value, name).toEqual(JSON.parse(stated));
  }
}

/** Runs a script that imports the nk sample above it. Each `console.log` has what it prints in a comment. */
async function checkPrints(script: string, imported: string) {
  const printed = [];
  const log = (...values) => printed.push(format(...values));
  const body = script.replace(/^import (\{.*\}) from ".*\.nk";/m, "const $1 = nk;");
  new Function("nk", "console", body)(await load(imported), { log });
  expect(printed).toEqual([...script.matchAll(/^console\.log\(.*\); \/\/ (.*)/gm)].map(([, stated]) => stated));
}

it("the README lists every page of the manual", () => {
  expect(manual.filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});

it("the README's first sample becomes what it says", () => {
  const [, source, output] = /^```nk\n(.*?)^```.*?^```ts\n(.*?)^```/ms.exec(textOf("README.md"));
  expect(compile(source).code).toContain(output);
});

it("`nkc inspect` prints the account that docs/loops.md shows", async () => {
  const project = sandbox();
  const inspect = async (script) => (await nkc(project, ...script.split(" ").slice(2))).stdout;
  expect(await follow(stepsOf("docs/loops.md"), project.root, inspect)).toContain("check kept");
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
