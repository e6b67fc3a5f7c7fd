/** Each plugin against its real tool. */
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import * as esbuild from "esbuild";
import fs from "node:fs";
import path from "node:path";
import * as rollup from "rollup";
import * as vite from "vite";
import { describe, expect, it, onTestFinished } from "vitest";
import { eventually, sandbox, type Sandbox } from "../support/sandbox.ts";
import { importCode } from "../support/import-code.ts";
import { bundlers, esbuildOptions, factor, INSTALLED, plugin, PROJECT, serve, viteBuild, WARNED } from "./tools.ts";

describe.each(Object.entries(bundlers))("a bundle from %s", (tool, bundle) => {
  it("runs, drops an unused export with its WebAssembly, and maps to the imported line", async () => {
    const project = sandbox(PROJECT);
    const { code, map } = await bundle(project);
    expect((await importCode(code)).answer).toBe(4321);
    expect(code).not.toMatch(/7654|WebAssembly|unusedKernel/);
    const before = code.slice(0, code.indexOf("4321")).split("\n");
    const origin = originalPositionFor(new TraceMap(map), { line: before.length, column: before.at(-1).length });
    expect(origin).toMatchObject({ source: expect.stringMatching(/^(\.\.\/)+src\/lib\/b\.nk$/), line: 2 });
    expect(code + map).not.toContain(path.basename(project.root).slice(-6));
    expect(project.read("src/a.d.nk.ts")).toContain("The first element, scaled.");
  });

  it("keeps WebAssembly that is used", async () => {
    const project = sandbox({
      ...PROJECT,
      "main.js": 'export { unusedKernel as scale, createHeap } from "./src/a.nk";',
    });
    const { scale, createHeap } = await importCode((await bundle(project, { types: false })).code);
    const heap = createHeap(1 << 16);
    const xs = heap.alloc(Float32Array, 1001).fill(2);
    scale(xs);
    expect([heap.simd, xs[0], xs[1000]]).toEqual([true, 15308, 15308]);
    expect(project.has("src/a.d.nk.ts")).toBe(false);
  });

  it("holds one copy of the helpers, and one `createHeap` for `export *`", async () => {
    const kernel = (name, factor) => `@simd export kernel ${name}(mut xs: f32[]) { xs = xs * ${factor}; }`;
    const project = sandbox({
      "main.js": 'export * from "./src/a.nk"; export * from "./src/deep/b.nk";',
      "src/a.nk": kernel("twice", 2),
      "src/deep/b.nk": kernel("thrice", 3),
    });
    const copiesIn = (code) => code.split("must be of class").length - 1;
    const { code } = await bundle(project);
    const { twice, thrice, createHeap } = await importCode(code);
    const xs = createHeap(1 << 16)
      .alloc(Float32Array, 1001)
      .fill(1);
    twice(xs);
    thrice(xs);
    expect([copiesIn(code), xs[1000]]).toEqual([1, 6]);
    const [, from] = /export \{ createHeap \} from "(.*)\.nk";/.exec(project.read("src/deep/b.d.nk.ts"));
    expect(project.read(`src/deep/${from}.d.nk.ts`)).toContain(
      "export declare function createHeap(bytes: number): SimdHeap;",
    );
    expect(copiesIn((await bundle(project, { runtime: "inline" })).code)).toBe(2);
  });

  it("fails with the file, line, column and frame", async () => {
    const project = sandbox({ ...PROJECT, "src/lib/b.nk": factor("/* é */ nowhere") });
    const failure = await bundle(project).catch((error) => error.errors?.[0] ?? error);
    if (tool === "esbuild") {
      expect(failure.location).toMatchObject({ file: "src/lib/b.nk", line: 2, column: 26, length: 7 });
      expect(failure.location.lineText).toContain("nowhere");
    } else {
      expect(failure.loc).toEqual({ file: project.at("src/lib/b.nk"), line: 2, column: 25 });
      expect(failure.frame).toMatch(/nowhere;\n.*~{7}/);
    }
  });

  it("passes warnings on, or denies them", async () => {
    const [project, warnings] = [sandbox(WARNED), []];
    await bundle(project, {}, warnings);
    expect(warnings.join()).toMatch(/NK07\d\d/);
    await expect(bundle(project, { denyWarnings: true })).rejects.toThrow(/NK07\d\d/);
  });

  it("follows links, backslashes and packages", async () => {
    const project = sandbox({
      ...INSTALLED,
      "main.js": 'export * from "./linked.nk";',
      "réal place/a.nk":
        'import { k } from "./in\\\\k.nk";\nimport { area } from "shapes/area.nk";\nexport const answer = area(k);',
      "réal place/in/k.nk": "export const k = 3;",
    });
    fs.symlinkSync(project.at("réal place/a.nk"), project.at("linked.nk"));
    expect((await importCode((await bundle(project)).code)).answer).toBe(9);
  });
});

it("refuses a misspelt option", async () => {
  await expect(plugin("vite", { exactf32: true })).rejects.toThrow(/no option `exactf32`/);
  await expect(plugin("esbuild", { style: "fast" })).rejects.toThrow(/"optimized" or "naive"/);
});

/** Edits an indirect import in each way that must cause a rebuild. `outcome` gives the answer, or "error". */
async function expectRebuilds(project: Sandbox, outcome: () => unknown) {
  await eventually(outcome).toBe("error");
  for (const [value, expected] of [
    [2, 2],
    [3, 3],
    ["nowhere", "error"],
    [5, 5],
  ]) {
    // A watcher may take a moment to start, and may fold writes that come close together into one.
    await new Promise((resolve) => setTimeout(resolve, 200));
    project.write({ "src/lib/b.nk": factor(value) });
    await eventually(outcome).toBe(expected);
  }
}

const INCOMPLETE = { "main.js": PROJECT["main.js"], "src/a.nk": PROJECT["src/a.nk"], "src/lib/other.txt": "" };

describe("watching", () => {
  it("rebuilds in esbuild", async () => {
    const project = sandbox(INCOMPLETE);
    const options = await esbuildOptions(project);
    let outcome;
    const record = async ({ errors }) => {
      outcome = errors.length > 0 ? "error" : (await project.import("dist/main.js")).answer;
    };
    options.plugins.push({ name: "record", setup: (build) => build.onEnd(record) });
    const context = await esbuild.context(options);
    onTestFinished(() => context.dispose());
    await context.watch();
    await expectRebuilds(project, () => outcome);
  });

  it.each(["rollup", "vite"])("rebuilds in %s", async (tool) => {
    const project = sandbox(INCOMPLETE);
    const [input, plugins] = [project.at("main.js"), [await plugin(tool)]];
    const build = { watch: {}, lib: { entry: input, formats: ["es"], fileName: "main" } };
    const watcher =
      tool === "rollup"
        ? rollup.watch({ input, plugins, output: { dir: project.at("dist") } })
        : await vite.build({ root: project.root, configFile: false, logLevel: "silent", plugins, build });
    onTestFinished(() => watcher.close());
    let outcome;
    watcher.on("event", async ({ code }) => {
      if (code === "ERROR") outcome = "error";
      if (code === "BUNDLE_END") outcome = (await project.import("dist/main.js")).answer;
    });
    await expectRebuilds(project, () => outcome);
  });
});

describe("Vite", () => {
  it("reloads on the server", async () => {
    const project = sandbox(INCOMPLETE);
    const server = await serve(project);
    await expectRebuilds(project, () =>
      server.ssrLoadModule("/main.js").then(
        ({ answer }) => answer,
        () => "error",
      ),
    );
  });

  it("leaves ?raw and ?url alone, and takes a style from the query", async () => {
    const main = `export { default as raw } from "./src/lib/b.nk?raw"; export { default as url } from "./src/lib/b.nk?url";
      export { createHeap as off } from "./src/a.nk?simd=off"; export { createHeap as on } from "./src/a.nk";`;
    const project = sandbox({ ...PROJECT, "main.js": main });
    const built = await importCode((await viteBuild(project))[0].code);
    for (const { raw, url, off, on } of [built, await (await serve(project)).ssrLoadModule("/main.js")]) {
      expect([raw, url]).toEqual([factor(4321), expect.stringMatching(/\/b.*\.nk$/)]);
      expect([off(1024).simd, on(1024).simd]).toEqual([false, true]);
    }
  });

  it("compiles a file inside node_modules, and writes no types there", async () => {
    const project = sandbox({ ...INSTALLED, "main.js": 'export * from "shapes/area.nk";' });
    expect((await importCode((await viteBuild(project))[0].code)).area(3)).toBe(9);
    expect((await (await serve(project)).ssrLoadModule("/main.js")).area(3)).toBe(9);
    expect(project.has("node_modules/shapes/area.d.nk.ts")).toBe(false);
  });

  it("pre-bundles a package that imports a .nk file", async () => {
    const project = sandbox(INSTALLED);
    await serve(project, { optimizeDeps: { include: ["shapes"] } });
    await eventually(() => project.has("node_modules/.vite/deps/shapes.js")).toBe(true);
    expect((await project.import("node_modules/.vite/deps/shapes.js")).area(3)).toBe(9);
  });

  it("serves nothing that server.fs forbids", async () => {
    const [project, elsewhere] = [sandbox(PROJECT), sandbox(PROJECT)];
    const server = await serve(project);
    expect((await server.transformRequest("/src/a.nk")).code).toContain("4321");
    await expect(server.transformRequest(`/@fs${elsewhere.at("src/a.nk")}`)).rejects.toThrow();
  });

  it("moves types to a folder", async () => {
    const project = sandbox(PROJECT);
    await viteBuild(project, { types: "types" });
    expect([project.has("types/src/a.d.nk.ts"), project.has("src/a.d.nk.ts")]).toEqual([true, false]);
  });

  it("serves an edit to a workspace package outside its root", async () => {
    const project = sandbox({
      "app/main.js": 'import { times } from "kit/b.nk"; export const answer = times(Float64Array.of(1), 0);',
      "kit/package.json": '{ "name": "kit" }',
      "kit/b.nk": factor(2),
    });
    project.link({ "app/node_modules/kit": "kit" });
    const server = await serve(project, { root: project.at("app") });
    const answer = async () => (await server.ssrLoadModule("/main.js")).answer;
    expect(await answer()).toBe(2);
    await new Promise((resolve) => setTimeout(resolve, 200));
    project.write({ "kit/b.nk": factor(3) });
    await eventually(answer).toBe(3);
  });

  it("pre-bundles again when an option changes", async () => {
    const project = sandbox({ ...INSTALLED, "node_modules/shapes/area.nk": "export fn area(x: f32): f32 = x * x;" });
    for (const exactF32 of [false, true]) {
      const plugins = [await plugin("vite", { exactF32 })];
      const server = await serve(project, { plugins, optimizeDeps: { include: ["shapes"] } });
      const area = () => project.import("node_modules/.vite/deps/shapes.js").then((shapes) => shapes.area(0.1));
      await eventually(area).toBe(exactF32 ? Math.fround(Math.fround(0.1) ** 2) : 0.1 * 0.1);
      await server.close();
    }
  });
});

describe("Vitest", () => {
  const testOf = (body: string) => `import { expect, it } from "vitest"; ${body}`;
  const CONFIGURED = { ...PROJECT, "vite.config.js": 'import nk from "nkc/vite"; export default { plugins: [nk()] };' };
  const vitest = (files, ...args) =>
    sandbox({ ...CONFIGURED, ...files }, ["vitest"]).node(["node_modules/vitest/vitest.mjs", ...args], {
      NO_COLOR: "1",
    });

  it("runs the tests related to a file that only another .nk file imports", () => {
    const files = {
      "a.test.js": testOf('import { answer } from "./main.js"; it("runs", () => expect(answer).toBe(4321));'),
      "other.test.js": testOf('import "./other.nk"; it("is not related", () => expect(1).toBe(2));'),
      "other.nk": "export const k = 1;",
    };
    expect(vitest(files, "related", "--run", "src/lib/b.nk").stdout).toMatch(/Tests +1 passed \(1\)/);
  });

  it("compiles a .nk file of an installed package", () => {
    const files = {
      ...INSTALLED,
      "node_modules/only/package.json": '{ "exports": { "nk": "./o.nk" } }',
      "node_modules/only/o.nk": "export const k = 3;",
      "a.test.js": testOf(`import { area } from "shapes/area.nk"; import { k } from "only";
        it("runs", () => expect(area(k)).toBe(9));`),
    };
    const { stdout, stderr } = vitest(files, "run");
    expect(stdout, stderr).toMatch(/Tests +1 passed/);
  });

  it("names only lines that a .nk file has", () => {
    const test = testOf('import { first } from "./src/a.nk"; it("throws", () => first(new Float64Array()));');
    const frames = vitest({ "a.test.js": test }, "run").stderr.match(/(?<=❯ .*)src[\w/]+\.nk:\d+/g);
    expect(frames).toEqual(["src/lib/b.nk:2"]);
  });
});
