import { describe, expect, it } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { factor, PROJECT } from "./tools.ts";

describe("nkc/register", () => {
  it("loads a file with NKC_OPTIONS, and maps a stack to its line", () => {
    const main =
      'import { first, createHeap } from "./src/a.nk"; console.log(createHeap(64).simd); first(new Float64Array());';
    const project = sandbox({ ...PROJECT, "main.js": main });
    const args = ["--enable-source-maps", "--import", "nkc/register", "main.js"];
    const { stdout, stderr } = project.node(args, { NKC_OPTIONS: '--simd off --types "my types"' });
    expect(stdout).toBe("false\n");
    expect(stderr).toMatch(/^ +at .*src.lib.b\.nk:2:\d+/m);
    expect(project.has("my types/src/a.d.nk.ts")).toBe(true);
  });

  it.each(["--import", "--require"])("serves require and import one module, given to %s", (flag) => {
    const main = `const { first } = require("./src/a.nk");
      import("./src/a.nk").then((a) => console.log(first(Float64Array.of(1)), a.first === first));`;
    const { stdout, stderr } = sandbox({ ...PROJECT, "main.cjs": main }).node([flag, "nkc/register", "main.cjs"]);
    expect([stdout, stderr]).toEqual(["4321 true\n", ""]);
  });

  it("gives a static import an export named `then`, with a warning", () => {
    const main = 'import { then } from "./a.nk"; console.log(then(1));';
    const project = sandbox({ "a.nk": "export fn then(x: f64): f64 = x + 1;", "main.js": main });
    const { stdout, stderr } = project.node(["--import", "nkc/register", "main.js"]);
    expect([stdout, stderr]).toEqual(["2\n", expect.stringContaining("NK0410")]);
  });

  it("restarts under --watch for a file that only another .nk file imports, also after an error", async () => {
    const project = sandbox({ ...PROJECT, "main.js": `${PROJECT["main.js"]} console.log("answer", answer);` });
    const next = project.startProgram(process.execPath, ["--watch", "--import", "nkc/register", "main.js"]);
    await next(/answer 4321[^]*Completed/);
    project.write({ "src/lib/b.nk": factor("nowhere") });
    await next(/Failed running/);
    project.write({ "src/lib/b.nk": factor(5) });
    await next(/answer 5/);
  });

  it("reports an error at its place, and a wrong flag as wrong usage", () => {
    const project = sandbox({ ...PROJECT, "src/lib/b.nk": factor("nowhere") });
    const args = ["--import", "nkc/register", "main.js"];
    expect(project.node(args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/b\.nk:2:18 - error NK[^]*~{7}/),
    });
    expect(project.node(args, { NKC_OPTIONS: "--fast" }).status).toBe(2);
  });
});
