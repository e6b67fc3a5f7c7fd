import fs from "node:fs";
import { expect, it } from "vitest";
import { compile } from "../../src/index.ts";

const source = 'import { a } from "./missing.nk"; export const b = a;';

it.each([
  ["gives undefined", () => undefined],
  ["gives null", () => null],
  ["throws as Node does", (path) => fs.readFileSync(path, "utf8")],
])("reports a missing import where readFile %s", (_, readFile) => {
  const { diagnostics, dependencies } = compile(source, { readFile });
  expect([diagnostics.map(({ code }) => code), dependencies]).toEqual([["NK0207"], ["missing.nk"]]);
});

it("refuses a wrong call, as opposed to wrong source, with a TypeError", () => {
  expect(() => compile("", { style: "fast" })).toThrow(
    new TypeError('nkc: option `style` must be "optimized" or "naive", but is "fast"'),
  );
  expect(() => compile(Buffer.from(""))).toThrow(new TypeError("nkc: the source must be a string"));
});

it("asks resolve first, and resolves for itself what that leaves", () => {
  const files = { "lib/a.nk": 'import { b } from "./b.nk"; export const a = b;', "lib/b.nk": "export const b = 1;" };
  const { diagnostics, dependencies } = compile('import { a } from "@/a.nk"; export const c = a;', {
    readFile: (path) => files[path],
    resolve: (specifier) => (specifier.startsWith("@/") ? specifier.replace("@", "lib") : undefined),
  });
  expect([diagnostics, dependencies]).toEqual([[], ["lib/a.nk", "lib/b.nk"]]);
});
