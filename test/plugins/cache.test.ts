/** Results kept between runs: they spare the compiler, and are never stale or a cause of failure. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { openCache } from "../../src/tools/builder/cache.ts";
import { packageFolder } from "../support/built.ts";
import { projectIn, sandbox, type Sandbox } from "../support/sandbox.ts";

const FOLDER = "node_modules/.cache/nkc";
const FILES = {
  "main.js": 'import { tenth } from "./a.nk"; console.log(tenth(1));',
  "a.nk": 'import { k } from "./k.nk"; export fn tenth(x: f32): f32 = x * k / 10;',
  "k.nk": "export const k = 1;",
  // Node runs this in every thread, and so also in that of the hooks.
  "spy.cjs": `const fs = require("node:fs"), { readFileSync } = fs;
    fs.readFileSync = (file, ...rest) => {
      if (String(file).endsWith("compiler.cjs")) fs.writeSync(2, "compiled");
      return readFileSync(file, ...rest);
    };`,
};
const STARTING = ["--require", "./spy.cjs", "--import", "nkc/register", "main.js"];

/** What the program printed, and whether it loaded the compiler. */
function start(project: Sandbox, NKC_OPTIONS = ""): [number, string] {
  const { stdout, stderr } = project.node(STARTING, { NKC_OPTIONS });
  return [Number(stdout), stderr];
}

const entriesIn = (folder: string) => fs.readdirSync(folder).map((name) => path.join(folder, name));

describe("a later start", () => {
  it("compiles only if an import, an option or the compiler has changed", () => {
    const project = sandbox(FILES);
    expect(start(project)).toEqual([0.1, "compiled"]);
    project.remove("a.d.nk.ts");
    expect([start(project), project.has("a.d.nk.ts")]).toEqual([[0.1, ""], true]);
    project.write({ "k.nk": "export const k = 2;" });
    expect(start(project)).toEqual([0.2, "compiled"]);
    expect(start(project, "--exact-f32")).toEqual([Math.fround(0.2), "compiled"]);
    expect(start(project)).toEqual([0.2, ""]);

    const other = projectIn(path.dirname(packageFolder()), {});
    fs.cpSync(packageFolder(), other.root, { recursive: true });
    other.write({ "dist/register-hooks.js": other.read("dist/register-hooks.js").replace(/ [\da-f]{32}"/, ' other"') });
    project.link({ "node_modules/nkc": other.root });
    expect(start(project)).toEqual([0.2, "compiled"]);
  });

  it("repeats a warning", () => {
    const project = sandbox({ ...FILES, "a.nk": "@simd export fn tenth(x: f64): f64 = x / 10;" });
    start(project);
    expect(start(project)[1]).toMatch(/^a\.nk:.* warning NK07/);
  });

  it("mends a cache in which every file is damaged, V8's code too", () => {
    const project = sandbox(FILES);
    start(project);
    const files = entriesIn(project.at(FOLDER));
    expect(files.length).toBeGreaterThan(1);
    for (const file of files) {
      const bytes = fs.readFileSync(file);
      fs.writeFileSync(file, bytes.fill(55, bytes.length >> 1, bytes.length - 100));
    }
    expect([start(project), start(project)]).toEqual([
      [0.1, "compiled"],
      [0.1, ""],
    ]);
  });

  it("works where the cache cannot be written, and writes none when told not to", () => {
    // A file in the folder's place stops even root, whom permissions do not.
    const project = sandbox({ ...FILES, "node_modules/.cache": "" });
    expect(start(project)).toEqual([0.1, "compiled"]);
    project.remove("node_modules/.cache");
    expect(start(project, "--no-cache")[0]).toBe(0.1);
    expect(project.nkc(["build", "a.nk", "--no-cache"]).status).toBe(0);
    expect(project.has(FOLDER)).toBe(false);
  });

  it("finds what builds that ran side by side have left", async () => {
    const project = sandbox(FILES);
    const builds = ["one", "two", "three"].map((out) => project.start(["build", "a.nk", "-o", out, "--cache", "kept"]));
    await Promise.all(builds.map((next) => next(/^a\.nk → /)));
    const args = ["--require", "./spy.cjs", "node_modules/nkc/dist/nkc.js", "build", "a.nk", "--cache", "kept"];
    expect(project.node(args)).toMatchObject({ status: 0, stderr: "" });
    expect(new Set(["one", "two", "three", "generated"].map((out) => project.read(`${out}/a.ts`))).size).toBe(1);
  });
});

describe("the folder", () => {
  it("stays within its limit, by removing what was used longest ago and nothing foreign", () => {
    const project = sandbox({ "kept/mine.txt": "" });
    const cache = openCache(project.at("kept"), 20_000);
    for (let i = 0; i < 100; i++) {
      cache.set(`key ${i}`, Buffer.alloc(1000, i));
      const files = entriesIn(project.at("kept")).map((file) => ({ file, status: fs.statSync(file) }));
      expect(files.reduce((total, { status }) => total + status.size, 0)).toBeLessThanOrEqual(20_000);
      // A second passes.
      for (const { file, status } of files) fs.utimesSync(file, 0, status.mtimeMs / 1000 - 1);
      cache.get("key 0");
    }
    expect([0, 1, 99].map((i) => cache.get(`key ${i}`)?.[0])).toEqual([0, undefined, 99]);
    expect(project.has("kept/mine.txt")).toBe(true);
  });

  it("misses an entry that is cut short, or is another key's", () => {
    const { root } = sandbox();
    const [first, second] = ["first", "second"].map((key) => {
      openCache(path.join(root, key)).set(key, Buffer.from("value"));
      return entriesIn(path.join(root, key))[0];
    });
    fs.copyFileSync(first, second);
    fs.truncateSync(first, 2);
    expect(["first", "second"].map((key) => openCache(path.join(root, key)).get(key))).toEqual([undefined, undefined]);
  });
});
