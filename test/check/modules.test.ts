import { expect, it } from "vitest";
import { checked, errorsIn } from "./checking.ts";

const ONE = "export const one = 1;";

function importing(from, files, path) {
  const { diagnostics, dependencies } = checked(
    `import { one } from "${from}"; export const two = 2 * one;`,
    files,
    path,
  );
  return diagnostics[0]?.message ?? dependencies;
}

it("resolves paths from the importing file", () => {
  expect(importing("../lib/./one.nk", { "lib/one.nk": ONE }, "src/main.nk")).toEqual(["lib/one.nk"]);
  expect(importing("../../one.nk", { "../one.nk": ONE }, "src/main.nk")).toEqual(["../one.nk"]);
  expect(importing("./one.nk", { "C:/app/one.nk": ONE }, "C:\\app\\main.nk")).toEqual(["C:/app/one.nk"]);
  expect(importing("./one.nk", { "/one.nk": ONE }, "/main.nk")).toEqual(["/one.nk"]);
});

it("finds a file in a package, up through node_modules", () => {
  const path = "/app/node_modules/@scope/units/src/one.nk";
  expect(importing("@scope/units/src/one.nk", { [path]: ONE }, "/app/src/deep/main.nk")).toEqual([path]);
  expect(importing("units/one.nk", { "../node_modules/units/one.nk": ONE }, "main.nk")).toEqual([
    "../node_modules/units/one.nk",
  ]);
});

it("goes through a package's exports", () => {
  const exports = { ".": { nk: "./nk/one.nk", default: "./index.js" }, "./parts/*": "./nk/*.nk" };
  const files = {
    "/node_modules/units/package.json": JSON.stringify({ exports }),
    "/node_modules/units/nk/one.nk": ONE,
  };
  expect(importing("units", files, "/app/main.nk")).toEqual(["/node_modules/units/nk/one.nk"]);
  expect(importing("units/parts/one", files, "/app/main.nk")).toEqual(["/node_modules/units/nk/one.nk"]);
  expect(importing("units/nk/one.nk", files, "/app/main.nk")).toMatch(/cannot find/);
});

it("names an imported file from the entry's folder", () => {
  const files = { "/app/lib/one.nk": "export const one: bool = 1;" };
  const { problems } = checked(`import { one } from "../lib/one.nk";`, files, "/app/src/main.nk");
  expect(problems.map(({ span }) => span.file.name)).toEqual(["../lib/one.nk"]);
});

it("loads a module that two others import once", () => {
  const files = {
    "point.nk": "export struct Point { x: f64 }",
    "make.nk": `import { Point } from "./point.nk"; export fn make(): Point = Point { x: 1 };`,
  };
  const source = `import { Point as P } from "./point.nk"; import { make } from "./make.nk"; const p: P = make();`;
  expect(errorsIn(source, files)).toEqual([]);
});

it("reports a cycle once, with its files", () => {
  const files = {
    "a.nk": `import { b } from "./b.nk"; export const a = b;`,
    "b.nk": `import { a } from "./a.nk"; export const b = a;`,
  };
  expect(errorsIn(`import { a } from "./a.nk"; const c = a;`, files)).toEqual([
    expect.stringContaining("a.nk → b.nk → a.nk"),
  ]);
});

it("says nothing more about a name whose import failed", () => {
  const source = `import { f, T, hidden } from "./gone.nk";\nfn g(x: T): f64 = f(x).y + hidden + x.f();`;
  expect(errorsIn(source)).toEqual([expect.stringMatching(/^1: cannot find/)]);
  expect(importing("./one.nk", { "one.nk": "const one = 1;" })).toMatch(/does not export `one`/);
});

it.each([
  ["#one", { imports: { "#one": "./lib/one.nk" } }, "/app/lib/one.nk"],
  ["#lib/one", { imports: { "#lib/*": { import: "./lib/*.js", nk: "./lib/*.nk" } } }, "/app/lib/one.nk"],
  ["#one", { imports: { "#one": "units" } }, "/app/node_modules/units/src/one.nk"],
  ["app/one", { name: "app", exports: { "./one": "./lib/one.nk" } }, "/app/lib/one.nk"],
  ["app", { name: "app", exports: { default: "./index.js", nk: "./lib/one.nk" } }, "/app/lib/one.nk"],
  ["app", { name: "app", exports: { import: "./index.js", default: "./lib/one.nk" } }, "/app/lib/one.nk"],
  ["units", null, "/app/node_modules/units/src/one.nk"],
])("resolves %s where package.json is %j", (specifier, manifest, path) => {
  const files = {
    "/app/package.json": JSON.stringify(manifest),
    "/app/node_modules/units/package.json": '{ "main": "src/one.nk" }',
    [path]: ONE,
  };
  expect(importing(specifier, files, "/app/src/main.nk")).toEqual([path]);
});
