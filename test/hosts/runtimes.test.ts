/** `nkc/bun`, and `nkc/register` on the Nodes that have `registerHooks`. */
import { describe, expect, it } from "vitest";
import { ERROR_IN_B, factor, hosted, installed, moment, recipe, sources, WARNED } from "./project.ts";

const NODE_FLAGS = ["--enable-source-maps", "--import", "nkc/register"];
const RUNTIMES = {
  Bun: { program: installed("@oven/bun-linux-x64/bin/bun"), flags: ["--no-install"] },
  "Node 22.15": { program: installed("node-22/bin/node"), flags: NODE_FLAGS },
  "Node 24": { program: installed("node-linux-x64/bin/node"), flags: NODE_FLAGS },
};
const UNTRACKED = { DO_NOT_TRACK: "1" };
const PRINT = 'console.log("answer", first(Float64Array.of(2)));';
const hasBinaries = process.platform === "linux" && process.arch === "x64";

describe.runIf(hasBinaries).each(Object.entries(RUNTIMES))("%s", (_, { program, flags }) => {
  function setUp(files) {
    const project = hosted({ ...recipe("Bun").files, ...sources(), ...files });
    return { ...project, exec: (file, env = {}) => project.run(program, [...flags, file], { ...UNTRACKED, ...env }) };
  }

  it("imports a file, with types, warnings and a mapped stack", () => {
    const project = setUp({
      "main.js": `import "./w.nk"; import { first } from "./src/a.nk"; ${PRINT} first(new Float64Array());`,
      "w.nk": WARNED,
    });
    const { stdout, stderr } = project.exec("main.js");
    expect(stdout).toBe("answer 42\n");
    expect(stderr).toMatch(/w\.nk:1:\d+ - warning NK07[^]*at .*src\/lib\/b\.nk:2:\d+/);
    expect(project.read("src/a.d.nk.ts")).toContain("Scaled.");
  });

  it("requires a file, and shares it with import", () => {
    const main = `const { first } = require("./src/a.nk"); ${PRINT}
      import("./src/a.nk").then((a) => console.log(a.first === first));`;
    expect(setUp({ "main.cjs": main }).exec("main.cjs").stdout).toBe("answer 42\ntrue\n");
  });

  it("takes options, queries, text beyond ASCII, and a package that exports only nk", () => {
    const project = setUp({
      "main.js": `import { tenth } from "only"; import { createHeap } from "./k.nk?simd=off";
        console.log(tenth(1), createHeap(64).simd);
        try { tenth(0); } catch (error) { console.log(error.message); }`,
      "k.nk": "@simd export kernel twice(mut xs: f32[]) { xs = xs * 2; }",
      "node_modules/only/package.json": '{ "exports": { "nk": "./o.nk" } }',
      "node_modules/only/o.nk": 'export fn tenth(x: f32): f32 { assert(x > 0, "é 😀"); return x / 10; }',
    });
    const { stdout } = project.exec("main.js", { NKC_OPTIONS: "--exact-f32" });
    expect(stdout).toMatch(new RegExp(`^${Math.fround(0.1)} false\n.*é 😀`));
  });

  it("restarts under --watch when an import is edited, also after an error", async () => {
    const project = setUp({ "main.js": `import { first } from "./src/a.nk"; ${PRINT}` });
    const next = project.startProgram(program, ["--watch", ...flags, "main.js"], UNTRACKED);
    await next(/answer 42/);
    await moment();
    project.write({ "src/lib/b.nk": factor("nowhere") });
    await next(ERROR_IN_B);
    await moment();
    project.write({ "src/lib/b.nk": factor(5) });
    await next(/answer 10/);
  });
});

it.runIf(hasBinaries).each(["Node 22.15", "Node 24"])("imports CommonJS beside another tool's hooks in %s", (name) => {
  const project = hosted({
    ...sources(),
    "tool.js": 'import { register } from "node:module"; register("./hooks.js", import.meta.url);',
    "hooks.js": "export const load = (url, context, next) => next(url, context);",
    "old.cjs": "",
    "main.js": `import "./old.cjs"; import { first } from "./src/a.nk"; ${PRINT}`,
  });
  const { stdout } = project.run(RUNTIMES[name].program, ["--import", "./tool.js", ...NODE_FLAGS, "main.js"]);
  expect(stdout).toBe("answer 42\n");
});
