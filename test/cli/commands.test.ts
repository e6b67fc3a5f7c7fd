/** Each subcommand from its arguments to its files and output. They share one process, to load the compiler once. */
import fs from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { nkc } from "./in-process.ts";
import { sandbox } from "../support/sandbox.ts";

const DOUBLE = "/// Twice `x`.\nexport fn double(x: f64): f64 = 2 * x;\n";
const BROKEN = "\nexport fn double(x: f64): f64 = nowhere;\n";
const WARNED = "@simd\nexport fn same(x: f64): f64 = x;\n";

it("says why a template cannot be run or inspected", async () => {
  const project = sandbox({ "a.nk": "export fn twice<T>(x: T): T = x + x;" });
  for (const command of ["run", "inspect"]) {
    expect((await nkc(project, command, "a.nk", "twice")).stderr).toContain("`twice` is a generic template");
  }
});

describe("build", () => {
  it("takes `.NK` for `.nk`: in a name, in a folder and in an import", async () => {
    const user = 'import { double } from "./A.NK";\nexport fn four(): f64 = double(2);\n';
    const project = sandbox({ "src/A.NK": DOUBLE, "src/b.Nk": user });
    expect((await nkc(project, "build", "src/A.NK", "src")).status).toBe(0);
    expect(fs.readdirSync(project.at("generated")).sort()).toEqual(["A.ts", "A.ts.map", "b.ts", "b.ts.map"]);
    expect((await nkc(project, "types", "src/A.NK")).status).toBe(0);
    expect(project.read("src/A.d.NK.ts")).toContain("function double");
    expect(project.read("src/A.NK")).toBe(DOUBLE);
  });

  it("keeps a folder's inner paths, and skips node_modules and hidden folders", async () => {
    const project = sandbox({
      "src/a.nk": DOUBLE,
      "src/in/b.nk": DOUBLE,
      "src/node_modules/c.nk": BROKEN,
      "src/.d/e.nk": BROKEN,
    });
    fs.symlinkSync(project.at("src"), project.at("src/in/loop"), "junction");
    expect((await nkc(project, "build", "src", "src/a.nk")).status).toBe(0);
    const written = fs.readdirSync(project.at("generated"), { recursive: true }).sort();
    expect(written).toEqual(["a.ts", "a.ts.map", "in", "in/b.ts", "in/b.ts.map"]);
    expect(JSON.parse(project.read("generated/in/b.ts.map"))).toMatchObject({
      file: "b.ts",
      sources: ["../../src/in/b.nk"],
    });
  });

  it("writes JavaScript whose stack traces name the line in an imported file", async () => {
    const project = sandbox({
      "src/a #1.nk": 'import { at } from "./lib/at.nk";\nexport fn pick(xs: f64[], i: i32): f64 = 2 * at(xs, i);',
      "src/lib/at.nk": "export fn at(xs: f64[], i: i32): f64 {\n\n  return xs[i];\n}",
      "main.js":
        'import { pick } from "./out/a%20%231.js"; console.log(pick(Float64Array.of(4), 0)); pick(Float64Array.of(4), 1);',
    });
    await nkc(project, "build", "src/a #1.nk", "--out-dir", "out", "--format", "js");
    expect(project.read("out/a #1.d.ts")).toContain("pick(xs: Float64Array, i: number): number");
    const { stdout, stderr } = project.node(["--enable-source-maps", "main.js"]);
    expect(stdout).toBe("8\n");
    expect(stderr).toMatch(/^ +at .*src.lib.at\.nk:3:\d+/m);
  });

  it("gives the same bytes from any folder", async () => {
    const files = { "src/a.nk": 'import { double } from "./b.nk";\nexport const f = double(_);', "src/b.nk": DOUBLE };
    const [one, other] = [sandbox(files), sandbox(files)];
    await nkc(one, "build", "src/a.nk");
    await nkc(one, "build", other.at("src/a.nk"), "--out-dir", other.at("generated"));
    for (const name of ["generated/a.ts", "generated/a.ts.map"]) expect(other.read(name)).toBe(one.read(name));
  });

  it("leaves all earlier output alone when any input has an error", async () => {
    const project = sandbox({ "a.nk": DOUBLE, "b.nk": DOUBLE });
    await nkc(project, "build", ".");
    const earlier = project.read("generated/a.ts");
    project.write({ "a.nk": DOUBLE.replace("2", "3"), "b.nk": BROKEN });
    const { status, stderr } = await nkc(project, "build", ".");
    expect(status).toBe(1);
    expect(stderr).toMatch(/^b\.nk:2:33 - error NK\d{4}: .*\n\n2 │ export fn.*\n +│ +~{7}\n/);
    expect(project.read("generated/a.ts")).toBe(earlier);
    expect(project.has("generated/b.ts")).toBe(true);
  });

  it.each(["a.js", "a.js.map", "a.d.ts"])("refuses to overwrite a %s that it did not generate", async (name) => {
    const project = sandbox({ "a.nk": DOUBLE, [`out/${name}`]: "mine" });
    const { status, stderr } = await nkc(project, "build", "a.nk", "-o", "out", "--format", "js");
    expect([status, stderr]).toEqual([1, expect.stringContaining("NK0810")]);
    expect(fs.readdirSync(project.at("out"))).toEqual([name]);
    expect(project.read(`out/${name}`)).toBe("mine");
  });

  it("replaces its own output in one step, so a reader keeps the whole old text", async () => {
    const project = sandbox({ "a.nk": DOUBLE });
    await nkc(project, "build", "a.nk", "--format", "js");
    const [earlier, reader] = [project.read("generated/a.js"), fs.openSync(project.at("generated/a.js"), "r")];
    project.write({ "a.nk": DOUBLE.replace("2", "3") });
    expect((await nkc(project, "build", "a.nk", "--format", "js")).status).toBe(0);
    expect(fs.readFileSync(reader, "utf8")).toBe(earlier);
    fs.closeSync(reader);
    expect((await project.import("generated/a.js")).double(1)).toBe(3);
  });

  it.each([
    [["x/a.nk", "y/a.nk"], "NK0811"],
    [["missing.nk"], "NK0801"],
    [["package.json"], "NK0802"],
    [["z"], "NK0803"],
    [["x", "--out-dir", "package.json"], "NK0812"],
  ])("refuses %j with %s", async (args, code) => {
    const project = sandbox({ "x/a.nk": DOUBLE, "y/a.nk": DOUBLE, "z/a.txt": "" });
    const { status, stderr } = await nkc(project, "build", ...args);
    expect([status, stderr]).toEqual([1, expect.stringContaining(code)]);
    expect(project.has("generated")).toBe(false);
  });

  it("with --check writes nothing, and fails only if the output is stale", async () => {
    const project = sandbox({ "a.nk": DOUBLE });
    expect((await nkc(project, "build", "a.nk", "--check")).stderr).toMatch(/NK0813: .* is missing/);
    expect(project.has("generated")).toBe(false);
    await nkc(project, "build", "a.nk");
    project.write({ "generated/a.ts": project.read("generated/a.ts").replaceAll("\n", "\r\n") });
    expect((await nkc(project, "build", "a.nk", "--check")).status).toBe(0);
    const stale = await nkc(project, "build", "a.nk", "--check", "--checks", "all");
    expect([stale.status, stale.stderr]).toEqual([1, expect.stringContaining("is out of date")]);
  });

  it("fails on a warning only with --deny-warnings", async () => {
    const project = sandbox({ "a.nk": WARNED });
    expect((await nkc(project, "build", "a.nk", "--deny-warnings")).status).toBe(1);
    expect(project.has("generated")).toBe(false);
    const { status, stderr } = await nkc(project, "build", "a.nk");
    expect([status, stderr]).toEqual([0, expect.stringContaining(" - warning NK")]);
  });

  it("passes --exact-f32 and --checks on", async () => {
    const project = sandbox({ "a.nk": "export fn third(x: f32): f32 = x / 3;" });
    await nkc(project, "build", "a.nk", "--format", "js", "--exact-f32", "--checks", "all");
    const { third } = await project.import("generated/a.js");
    expect(third(1)).toBe(Math.fround(1 / 3));
    expect(() => third("1")).toThrow(TypeError);
  });
});

describe("check", () => {
  it("prints JSON, with a fault in a shared file once", async () => {
    const importer = 'import { double } from "./bad.nk";\nexport const f = double(_);';
    const project = sandbox({ "a.nk": importer, "b.nk": importer, "bad.nk": BROKEN });
    const { status, stdout, stderr } = await nkc(project, "check", ".", "--json");
    expect([status, stderr]).toEqual([1, ""]);
    expect(JSON.parse(stdout)).toMatchObject([
      { file: "bad.nk", line: 2, column: 33, endColumn: 40, severity: "error" },
    ]);
  });

  it("reports a source that cannot be read", async () => {
    const project = sandbox();
    fs.symlinkSync(project.at("gone.nk"), project.at("a.nk"));
    expect((await nkc(project, "check", ".")).stderr).toMatch(/^a\.nk:1:1 - error NK0804/);
  });

  it("reports a folder that cannot be read", async () => {
    const project = sandbox({ "locked/a.nk": DOUBLE });
    // Permissions stop neither root nor Windows, so the refusal is staged.
    vi.spyOn(fs, "readdirSync").mockImplementationOnce(() => {
      throw Object.assign(new Error("EACCES: permission denied, scandir 'locked'"), { code: "EACCES" });
    });
    const { status, stderr } = await nkc(project, "check", "locked");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^locked.* NK0805: .*permission/)]);
  });

  it("reads UTF-16, and writes nothing", async () => {
    const project = sandbox({ "a.nk": Buffer.from(`\uFEFF${DOUBLE}`, "utf16le") });
    expect(await nkc(project, "check", "a.nk", "--json")).toEqual({ status: 0, stdout: "[]\n", stderr: "" });
    expect(project.has("generated")).toBe(false);
  });
});

describe("types", () => {
  it("writes declarations with doc comments, and only when they change", async () => {
    const project = sandbox({ "src/a.nk": DOUBLE });
    await nkc(project, "types", "src");
    expect(project.read("src/a.d.nk.ts")).toContain("Twice `x`.");
    const { ino } = fs.statSync(project.at("src/a.d.nk.ts"));
    project.write({ "src/a.nk": DOUBLE.replace("2", "3") });
    await nkc(project, "types", "src");
    expect(fs.statSync(project.at("src/a.d.nk.ts")).ino).toBe(ino);
  });

  it.each([
    ["preserve", "bundler", []],
    ["nodenext", "nodenext", []],
    ["nodenext", "nodenext", ["--out-dir", "types"]],
  ])("lets tsc tell right calls from wrong under %s, %s %j", async (module, moduleResolution, flags) => {
    const { default: ts } = await import("typescript");
    const project = sandbox({
      "src/a.nk": DOUBLE,
      "src/main.ts": 'import { double } from "./a.nk";\nconst right: number = double(1);\ndouble("wrong");',
    });
    await nkc(project, "types", "src", ...flags);
    expect(project.has("src/a.d.nk.ts")).toBe(flags.length === 0);
    const settings = {
      module,
      moduleResolution,
      allowArbitraryExtensions: true,
      rootDirs: [".", "types"],
      noLib: true,
    };
    const { options } = ts.convertCompilerOptionsFromJson(settings, project.root);
    const errors = ts.createProgram([project.at("src/main.ts")], options).getSemanticDiagnostics();
    expect(errors.filter(({ file }) => file.fileName.endsWith("main.ts")).map(({ code }) => code)).toEqual([2345]);
  });
});

const SHAPES = `
struct Body { pos: vec2, mass: f64 }
@soa struct Dot { pos: vec2f, age: i32 }
export kernel push(mut bodies: Body[], by: vec2, scale: f64 = 2, wind: vec2?): i32 {
  for (const i of 0..bodies.length) bodies[i].pos += by * scale + (wind ?? vec2(0));
  return bodies.length;
}
export kernel older(mut dots: Dot[]) { for (const i of 0..dots.length) dots[i].age++; }
export fn flip(g: u8[,]): u8[,] = generate(g.height, g.width, (x, y) => g[y, x]);
export fn square(m: mat2): mat2 = m * m;
export fn over(a: f64, xs: f64[]): f64[] = a / xs;
export fn at(xs: f64[], i: i32): f64 = xs[i];
export fn evens(xs: i32[]): bool[] = xs.map(x => x % 2 == 0);
export fn ones(n: i32): u8[] = generate(n, i => 1);`;

describe("run", () => {
  it("calls an export named `then`, which makes its module look like a promise, and warns of that", async () => {
    const { stdout, stderr } = await nkc(
      sandbox({ "a.nk": "export fn then(x: f64): f64 = x + 1;" }),
      "run",
      "a.nk",
      "then",
      "2",
    );
    expect([JSON.parse(stdout).result, stderr]).toEqual([3, expect.stringContaining("NK0410")]);
  });

  it.each([
    [["push", '[{"pos":[1,2],"mass":3}]', "[1,0]"], 1, { bodies: [{ pos: [3, 2], mass: 3 }] }],
    [["push", "[1,2,3]", "[1,0]", "-1", "[0,5]"], 1, { bodies: [{ pos: [0, 7], mass: 3 }] }],
    [["older", "@dots.json"], null, { dots: [{ pos: [0.5, 2], age: 8 }] }],
    [["flip", "[[1,2,3],[4,5,6]]"], { width: 2, height: 3, data: [1, 4, 2, 5, 3, 6] }, {}],
    [["flip", '{"width":1,"height":2,"data":[7,8]}'], { width: 2, height: 1, data: [7, 8] }, {}],
    [["square", "[[1,2],[3,4]]", "--style", "naive"], [7, 10, 15, 22], {}],
    [["over", "-1", '[0,"Infinity","NaN"]'], ["-Infinity", -0, "NaN"], {}],
    [["over", "-Infinity", "[-.5, NaN, 1.5]"], ["Infinity", "NaN", "-Infinity"], {}],
    [["evens", "[1,2]"], [false, true], {}],
  ])("calls %j", async (args, result, mut) => {
    const project = sandbox({ "a.nk": SHAPES, "dots.json": '\uFEFF[{"pos":[0.5,2],"age":7}]' });
    const { stdout, stderr } = await nkc(project, "run", "a.nk", ...args);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual({ result, mut });
  });

  it.each([
    [
      ["push", '[{"pos":[1],"mass":3}]'],
      1,
      /`bodies\[0\]\.pos` must be an array of 2[^]*\{"pos": \[number, number\], "mass": number\}/,
    ],
    [["push", '[{"pos":[1,2],"mas":3}]'], 1, /has a field `mas`/],
    [["push", "[]"], 1, /needs an argument for `by`/],
    [["flip", "[[1,2],[3]]"], 1, /`g\[1\]` must be as long as the first/],
    [["flip", "[[256]]"], 1, /`g\[0\]\[0\]` must be a whole number from 0 to 255/],
    [["at", "[1,", "0"], 1, /`xs` is not JSON/],
    [["at", "@none.json", "0"], 1, /`@none\.json`, given for `xs`, cannot be read: no such file/],
    [["at", "[1,\n2\n3]", "0"], 1, /`xs` is not JSON: .*, on line 3\n/],
    [["ones", "10000001"], 1, /gave 10000001 numbers, and at most/],
    [["at", "[1]", "1"], 1, /^error: `at` threw RangeError: a\.nk:12/],
    [["at", "[1]", "1", "2"], 2, /takes 2 arguments, but was given 3/],
    [["nothing"], 2, /no function `nothing`\n.*push, older/],
  ])("explains %j", async (args, status, message) => {
    const outcome = await nkc(sandbox({ "a.nk": SHAPES }), "run", "a.nk", ...args);
    expect(outcome).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
  });
});

const KERNELS = `/// </script><img src=x onerror="alert(1)">
@simd
export kernel scale(mut xs: f32[], by: f32) {
  xs = xs.map(x => x * by);
}
export fn gather(xs: f64[], at: i32[]): f64 =
  at.map(i => xs[i]).sum();`;

describe("inspect", () => {
  it("shows one export's code, and an account by line", async () => {
    const { stdout } = await nkc(sandbox({ "a.nk": KERNELS }), "inspect", "a.nk", "gather");
    expect(stdout).toContain("export function gather(");
    expect(stdout).not.toContain("scale");
    expect(stdout).toMatch(/^a\.nk:7 {2}at\.map.*\n( {2}.*\n)* {2}check kept +\S/m);
  });

  it("prints every stage that it lists", async () => {
    const project = sandbox({ "a.nk": KERNELS });
    const stages = (await nkc(project, "inspect", "a.nk", "--stage", "list")).stdout.trim().split("\n");
    expect(stages).toEqual(expect.arrayContaining(["parse", "check", "specialize", "wasm", "optimized", "naive"]));
    for (const stage of stages) {
      const { stdout } = await nkc(project, "inspect", "a.nk", "scale", "--stage", stage);
      expect(stdout, stage).toContain(stage === "wasm" ? "f32x4.mul" : "scale");
    }
    expect((await nkc(project, "inspect", "a.nk", "--stage", "nope")).status).toBe(2);
  });

  it("prints the same JSON from any folder, with each line's origin", async () => {
    const inspect = async () => (await nkc(sandbox({ "a.nk": KERNELS }), "inspect", "a.nk", "--json")).stdout;
    const text = await inspect();
    expect(await inspect()).toBe(text);
    const { version, functions, code, origins, account } = JSON.parse(text);
    expect([version, functions]).toEqual([1, ["scale", "gather"]]);
    const fromLine4 = origins.filter(({ line }) => line === 4).map(({ codeLine }) => code.split("\n")[codeLine - 1]);
    expect(fromLine4.join("\n")).toContain("* by");
    expect(account.find(({ line }) => line === 4).remarks.map(({ kind }) => kind)).toContain("vectorized");
  });

  it("writes a page that loads nothing and keeps source as text, but not over another's file", async () => {
    const project = sandbox({ "a.nk": KERNELS, "mine.html": "mine" });
    await nkc(project, "inspect", "a.nk", "--html", "a.html");
    expect(project.read("a.html").match(/<\/script|<img|<link|<script[^>]*src/g)).toEqual(["</script"]);
    fs.renameSync(project.at("a.html"), project.at("a.htm"));
    expect((await nkc(project, "inspect", "a.nk", "gather", "--html", "a.htm")).status).toBe(0);
    expect((await nkc(project, "inspect", "a.nk", "--html", "mine.html")).status).toBe(1);
    expect(project.read("mine.html")).toBe("mine");
  });
});

describe("bench", () => {
  it("refuses a size that would exhaust memory, for an optional buffer too", async () => {
    const project = sandbox({ "a.nk": "export fn f(xs: f64[]?): f64 = xs == null ? 0 : xs.sum();" });
    const { status, stderr } = await nkc(project, "bench", "a.nk", "--size", "1e10");
    expect([status, stderr]).toEqual([2, expect.stringContaining("too large for `xs`")]);
  });

  it("says how to supply better inputs when the made-up ones throw", async () => {
    const project = sandbox({ "a.nk": 'export fn f(x: f64): f64 { assert(x > 500, "too small"); return x; }' });
    const { status, stderr } = await nkc(project, "bench", "a.nk");
    expect(status).toBe(1);
    expect(stderr).toMatch(/`f` threw RangeError: a\.nk:1: .*too small[^]*2 other shapes[^]*nkc bench a\.nk f <x>/);
  });
});
