/** Whole programs: each runs in every style against the checks beside it, or is refused where its comments say. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { readSource } from "../../src/tools/host/read.ts";
import { diagnosticsOf, inEveryStyle } from "../support/harness.ts";

const names = fs.readdirSync(import.meta.dirname, { recursive: true }).filter((name) => name.endsWith(".nk"));

for (const name of names.sort()) {
  const filename = path.join(import.meta.dirname, name);
  const source = fs.readFileSync(filename, "utf8");
  const options = { filename, readFile: readSource };
  const checksPath = filename.replace(/nk$/, "mjs");
  if (fs.existsSync(checksPath)) {
    const { default: checks } = await import(checksPath);
    describe(name, () => inEveryStyle(source, checks, options));
  } else if (source.includes("// error:")) {
    it(`${name} is refused at the marked lines, and at no other`, () => {
      const marks = source
        .split("\n")
        .map((text, i) => ({ line: i + 1, pattern: text.match(/\/\/ error: (.*)/)?.[1] }));
      const found = diagnosticsOf(source, options).map(({ line, message, hint }) => ({
        line,
        text: `${message} ${hint}`,
      }));
      const wanted = marks.filter(({ pattern }) => pattern);
      expect(found).toEqual(
        wanted.map(({ line, pattern }) => ({ line, text: expect.stringMatching(new RegExp(pattern, "is")) })),
      );
    });
  }
}
