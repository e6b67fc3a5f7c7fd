/** `nkc/jest`. */
import { expect, it } from "vitest";
import { ERROR_IN_B, factor, hosted, installed, moment, recipe, sources, WARNED } from "./project.ts";

const JEST = [installed("jest/bin/jest.js"), "--no-watchman", "--cacheDirectory", "jest-cache"];
const TEST = 'test("scales", () => expect(first(Float64Array.of(2))).toBe(42));';

function commonJs(files = {}) {
  return hosted({
    "package.json": '{ "type": "commonjs" }',
    ...recipe("Jest").files,
    ...sources(),
    "a.test.js": `const { first } = require("./src/a.nk"); ${TEST}`,
    ...files,
  });
}

it("runs in a CommonJS package, and its cache notices an edited import", () => {
  const project = commonJs();
  expect(project.node(JEST).stderr).toMatch(/Tests: +1 passed/);
  project.remove("src/a.d.nk.ts");
  expect(project.node(JEST).status).toBe(0);
  expect(project.read("src/a.d.nk.ts")).toContain("Scaled.");
  project.write({ "src/lib/b.nk": factor(3) });
  expect(project.node(JEST).stderr).toMatch(/Received: 6/);
  project.write({ "src/lib/b.nk": factor("nowhere") });
  expect(project.node(JEST).stderr).toMatch(ERROR_IN_B);
});

it("maps a stack, prints warnings, and finds the tests related to an import", () => {
  const project = commonJs({
    "a.test.js": 'require("./w.nk"); test("throws", () => { require("./src/a.nk").first(new Float64Array()); });',
    "w.nk": WARNED,
    "other.test.js": 'test("is not related", () => {});',
  });
  const { stderr } = project.node([...JEST, "--findRelatedTests", "src/lib/b.nk"]);
  expect(stderr).toMatch(/w\.nk:1:\d+ - warning NK07[^]*at .*src\/lib\/b\.nk:2:\d+[^]*Tests: +1 failed, 1 total/);
});

it("gives every kind of export, takes options and aliases, and runs WebAssembly", () => {
  const config = {
    transform: { "\\.nk$": ["nkc/jest", { exactF32: true }] },
    moduleNameMapper: { "^@/(.*)": "<rootDir>/src/$1" },
  };
  const project = commonJs({
    "jest.config.json": JSON.stringify(config),
    "src/a.nk": `import { times } from "@/lib/b.nk";
      export struct P { x: f64 } export const exports = 1; export fn Object(x: f32): f32 = x / 10;
      export fn module(xs: f64[]): f64 = times(xs, 0);
      @simd export kernel twice(mut xs: f32[]) { xs = xs * 2; }`,
    "a.test.js": `const a = require("./src/a.nk"); test("exports", () => {
      const heap = a.createHeap(4096), xs = heap.alloc(Float32Array, 100).fill(2);
      a.twice(xs);
      expect([a.exports, a.Object(1), a.module(Float64Array.of(1)), heap.simd, xs[99], "P" in a])
        .toEqual([1, Math.fround(0.1), 21, true, 4, true]);
    });`,
  });
  expect(project.node(JEST).stderr).toMatch(/Tests: +1 passed/);
});

it("runs as ES modules", () => {
  const project = hosted({
    ...recipe("Jest").files,
    ...sources(),
    "a.test.js": `import { first } from "./src/a.nk"; ${TEST}`,
  });
  for (const extensionsToTreatAsEsm of [[], [".nk"]]) {
    const config = { ...JSON.parse(project.read("jest.config.json")), extensionsToTreatAsEsm };
    project.write({ "jest.config.json": JSON.stringify(config) });
    expect(project.node(["--experimental-vm-modules", ...JEST]).stderr).toMatch(/Tests: +1 passed/);
  }
});

it("runs again under --watchAll when an import is edited", async () => {
  const project = commonJs();
  const next = project.startProgram(process.execPath, [...JEST, "--watchAll"]);
  await next(/1 passed[^]*Ran all/);
  await moment();
  project.write({ "src/lib/b.nk": factor(3) });
  await next(/Received: 6/);
});
