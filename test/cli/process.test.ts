/** What only the built command, in a process of its own, can show. */
import { execSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { version } from "../../package.json";
import { commandPath } from "../support/built.ts";
import { sandbox } from "../support/sandbox.ts";

const constant = (name: string, value: number | string) => `export const ${name} = ${value};`;

describe("starting up", () => {
  /** Prints each module that is loaded. */
  const SPY = {
    "required.cjs": `process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));`,
    "spy.js": 'import { register } from "node:module"; register("./hooks.js", import.meta.url);',
    "hooks.js": `import fs from "node:fs";
      export function load(url, context, next) { fs.writeSync(2, url + "\\n"); return next(url, context); }`,
  };

  it("loads no compiler for --version, and no emitter for check", () => {
    const project = sandbox({ ...SPY, "a.nk": constant("a", 1) });
    const asked = project.node(["--import", "./spy.js", commandPath(), "--version"]);
    expect(asked.stdout).toBe(`${version}\n`);
    const loaded = asked.stderr.match(/^file:.*/gm).map((url) => fs.statSync(new URL(url)).size);
    expect(loaded.reduce((total, size) => total + size)).toBeLessThan(150_000);
    const [checked, built] = ["check", "build"].map((command) =>
      project.node(["--import", "./spy.js", "--require", "./required.cjs", commandPath(), command, "a.nk"]),
    );
    expect(checked.status).toBe(0);
    expect(checked.stderr).not.toMatch(/ts-morph|watr/);
    expect(built.stderr).toMatch(/ts-morph/);
  });

  it.each([
    [[]],
    [["compile"]],
    [["build"]],
    [["build", "a.nk", "--style", "fast"]],
    [["build", "a.nk", "--check", "--watch"]],
    [["bench", "a.nk", "--size", "0"]],
  ])("ends with status 2 for %j", (args) => expect(sandbox().nkc(args)).toMatchObject({ status: 2, stdout: "" }));

  it("uses colour only where it is wanted", () => {
    const project = sandbox();
    const isColoured = (env) => project.nkc(["check", "a.nk"], env).stderr.includes("\x1b[");
    expect([{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }].map(isColoured)).toEqual([
      false,
      true,
      false,
    ]);
  });
});

it.skipIf(process.platform === "win32")("reads an argument from a pipe", () => {
  const { root } = sandbox({ "a.nk": "export fn total(xs: f64[]): f64 = xs.sum();" });
  const command = `echo [1,2] | "${process.execPath}" "${commandPath()}" run a.nk total @/dev/stdin`;
  expect(JSON.parse(execSync(command, { cwd: root, encoding: "utf8" })).result).toBe(3);
});

describe("--watch", () => {
  it("rebuilds only what changed, survives errors, and notices new and deleted files", async () => {
    const project = sandbox({
      "src/a.nk": `import { k } from "../lib/deep/k.nk";\n${constant("a", "k + 1")}`,
      "src/b.nk": constant("b", 1),
    });
    const next = project.start(["build", "src", "--watch", "--format", "js"]);
    const valueOfA = async () => (await project.import("generated/a.js")).a;
    expect(await next(/Watching 2 files, 1 with errors/)).toContain("src/b.nk → generated/b.js");

    project.write({ "lib/deep/k.nk": constant("k", 10) });
    expect(await next(/Watching 2 files\./)).not.toContain("b.nk");
    expect(await valueOfA()).toBe(11);

    project.write({ "lib/deep/k.nk": constant("k", "nowhere") });
    await next(/k\.nk:1:18 - error[^]*1 with errors|1 with errors[^]*k\.nk:1:18 - error/);
    expect(await valueOfA()).toBe(11);

    project.write({ "lib/deep/k.new": constant("k", 20) });
    fs.renameSync(project.at("lib/deep/k.new"), project.at("lib/deep/k.nk"));
    await next(/Watching 2 files\./);
    expect(await valueOfA()).toBe(21);

    project.write({ "src/new/c.nk": constant("c", 1) });
    await next(/Watching 3 files\./);
    expect(project.has("generated/new/c.js")).toBe(true);

    project.remove("src/b.nk");
    await next(/Removed generated.b\.js\nWatching 2 files\./);
    expect(fs.readdirSync(project.at("generated")).sort()).toEqual(["a.d.ts", "a.js", "a.js.map", "new"]);
  });

  it("writes again an output that is deleted", async () => {
    const project = sandbox({ "a.nk": constant("a", 1) });
    const next = project.start(["build", "a.nk", "--watch"]);
    await next(/Watching/);
    project.remove("generated/a.ts.map");
    await next(/Watching/);
    expect(project.has("generated/a.ts.map")).toBe(true);
  });

  it("keeps types up to date, once a foreign file is out of the way", async () => {
    const project = sandbox({ "a.nk": constant("first", 1), "a.d.nk.ts": "mine" });
    const next = project.start(["types", "a.nk", "--watch"]);
    await next(/1 with errors/);
    project.remove("a.d.nk.ts");
    await next(/Watching 1 file\./);
    project.write({ "a.nk": constant("second", 1) });
    await next(/Watching 1 file\./);
    expect(project.read("a.d.nk.ts")).toContain("second");
  });
});

describe("bench", () => {
  it("says beside its JSON that a time includes restoring the arguments", () => {
    const project = sandbox({ "a.nk": 'export kernel once(mut xs: f64[]) { assert(xs[0] > 0, "used"); xs[0] = 0; }' });
    const { stdout, stderr } = project.nkc(["bench", "a.nk", "--size", "4", "--time", "0.02", "--json"]);
    expect(JSON.parse(stdout).races).toHaveLength(1);
    expect(stderr).toContain("once: A call uses up its mut arguments");
  });

  const SOURCE = `
    @simd export kernel blend(mut out: f64[], a: f64[], t: f64) { out = a * t + a; }
    export fn root(x: f64): f64 { assert(x > 5, "too small"); return sqrt(x); }`;

  it("races every style on made-up inputs", () => {
    const { stdout, stderr } = sandbox({ "a.nk": SOURCE }).nkc([
      "bench",
      "a.nk",
      "blend",
      "--size",
      "500",
      "--time",
      "0.02",
      "--json",
    ]);
    expect(stderr).toContain("timing simd (3 of 4)");
    const [{ inputs, agreement, contenders }] = JSON.parse(stdout).races;
    expect([inputs[0], agreement]).toEqual(["out = 500 of f64", { kind: "identical" }]);
    expect(contenders.map(({ name }) => name)).toEqual(["naive", "optimized", "simd", "simd-copy"]);
    for (const { seconds, speedUp } of contenders) expect(seconds * speedUp).toBeCloseTo(contenders[0].seconds, 12);
  });

  it("has no SIMD contender for a function that got no lanes, and can race one that is named `then`", () => {
    const project = sandbox({ "a.nk": "@simd export fn then(x: f64): f64 = x;" });
    const [{ contenders }] = JSON.parse(project.nkc(["bench", "a.nk", "--time", "0.02", "--json"]).stdout).races;
    expect(contenders.map(({ name }) => name)).toEqual(["naive", "optimized"]);
  });

  it("prints a table with bars for given arguments", () => {
    const { stdout } = sandbox({ "a.nk": SOURCE }).nkc(["bench", "a.nk", "root", "9", "--time", "0.02"]);
    expect(stdout).toMatch(/x = 9\n[^]*naive +[\d.]+ [nµm]s +±[\d.]+% +1\.00× {2}\S+\n +optimized/);
  });
});
