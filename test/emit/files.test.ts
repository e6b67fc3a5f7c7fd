/** The emitted files, as TypeScript, a bundler and Node's debugger see them. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { transformSync, buildSync } from "esbuild";
import ts from "typescript";
import { describe, expect, it, onTestFinished } from "vitest";
import { build } from "../support/harness.ts";
import boundary from "./boundary.nk?raw";
import flow from "./flow.nk?raw";
import names from "./names.nk?raw";

const SIMD = "@simd export kernel twice(mut out: f32[], xs: f32[]) { out = 2 * xs; }";

function folderWith(files) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "nk-emit-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
  return folder;
}

function typeErrors(files) {
  const folder = folderWith(files);
  const options = {
    ...{ strict: true, noUnusedLocals: true, noUnusedParameters: true, noUncheckedIndexedAccess: true },
    ...{ noImplicitReturns: true, noFallthroughCasesInSwitch: true, isolatedModules: true, erasableSyntaxOnly: true },
    ...{ target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Preserve, lib: ["lib.es2022.d.ts"], types: [] },
    skipDefaultLibCheck: true,
  };
  const program = ts.createProgram(
    Object.keys(files).map((name) => path.join(folder, name)),
    options,
  );
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const row = file.text.split("\n")[file.getLineAndCharacterOfPosition(start).line];
    return `${path.basename(file.fileName)}: ${ts.flattenDiagnosticMessageText(messageText, " ")} in ${row}`;
  });
}

const CALLER = `
  import { Body, doubled, scaled, total, unlessEmpty, type Weather, toggle, tap, origin } from "./MODULE";
  import { bytes, firstSquares, spawn } from "./MODULE";
  const points = new Float64Array(3);
  export const fresh: number[] = total(points);
  export const same: Float32Array = total(points, new Float32Array(3));
  export const tuple: [number, number] = scaled([1, 2] as const, undefined, undefined, [0, 0] as [number, number]);
  export const buffer: Float64Array | null = unlessEmpty(doubled(points));
  export const body: Body = Body.read(points, 0);
  export const [x]: number[] = Body.read(points, 0).pos;
  export const stride: 3 = Body.stride;
  const weather: Weather = {};
  toggle(weather);
  tap([body, origin, { pos: new Float32Array(2), mass: 1 }], 0);
  // What a Blob or an ImageData takes is not shared memory, and a variable may go on to hold what is.
  export const unshared: (Float64Array<ArrayBuffer> | Float32Array<ArrayBuffer> | Uint8Array<ArrayBuffer> | null)[] = [
    doubled(points), doubled(points).subarray(1), unlessEmpty(points), spawn(1).pos, firstSquares,
    bytes({ data: points, width: 3, height: 1 }).data,
  ];
  export const view: ArrayBufferView<ArrayBuffer> = doubled(points);
  export let [current, particles] = [doubled(points), spawn(1)];
  current = new Float64Array(new SharedArrayBuffer(8));
  current = points as Float64Array;
  particles = particles as { pos: Float32Array; age: Int32Array };
  // @ts-expect-error a result keeps its class
  export const other: Float32Array = doubled(points);
  // @ts-expect-error and so does a variable that starts with one
  current = new Float32Array(1);
  // @ts-expect-error a buffer is a typed array
  total([1, 2, 3]);
  // @ts-expect-error a new result is a plain array
  export const typed: Float32Array = total(points);
  // @ts-expect-error it may be null
  unlessEmpty(points).length;
  // @ts-expect-error a field is missing
  Body.write(points, 0, { mass: 1 });
`;

it("passes strict TypeScript with no DOM, and types its callers", () => {
  const files = {};
  for (const [name, source] of Object.entries({ boundary, flow, names, simd: SIMD, empty: "" })) {
    const { code, declarations } = build(source);
    files[`${name}.ts`] = code;
    files[`${name}-types.d.ts`] = declarations;
    files[`${name}-naive.ts`] = build(source, { style: "naive", checks: "all", exactF32: true }).code;
  }
  for (const module of ["boundary", "boundary-types"])
    files[`calls-${module}.ts`] = CALLER.replaceAll("MODULE", module);
  expect(typeErrors(files)).toEqual([]);
});

it("erases exactly what another TypeScript compiler erases", () => {
  // A line is longer with its types, so it may have braces that the other lacks.
  const minify = { minifyWhitespace: true, minifySyntax: true, legalComments: "none" };
  const normal = (code, loader) => transformSync(code, { loader, ...minify }).code;
  for (const style of ["optimized", "naive"]) {
    const [typed, plain] = ["ts", "js"].map((format) => build(boundary + SIMD, { style, format, checks: "all" }).code);
    expect(normal(plain, "js")).toBe(normal(typed, "ts"));
  }
});

it("keeps doc comments in the code and the declarations", () => {
  const { code, declarations } = build(boundary, { format: "js" });
  for (const text of [code, declarations]) {
    expect(text).toMatch(/^\/\/ Generated by nkc/);
    expect(text).toMatch(
      / \* Adds up the points\.\n \*\n \* An empty buffer gives zero\.\n \*\/\nexport (declare )?function total/,
    );
  }
  expect(declarations).toContain("/** Where it is. */");
});

it("carries only the helpers that it uses, and lets a bundler drop the rest", () => {
  expect(build("export fn twice(x: f64): f64 = 2 * x;").code.match(/function /g)).toHaveLength(1);
  const folder = folderWith({
    "module.js": build(boundary + flow + SIMD, { format: "js" }).code,
    "main.js": 'export { collatz } from "./module.js";',
  });
  const { outputFiles } = buildSync({
    entryPoints: [path.join(folder, "main.js")],
    bundle: true,
    minifySyntax: true,
    format: "esm",
    write: false,
  });
  expect(outputFiles[0].text.match(/^(function|var|const|let) \w+/gm)).toEqual(["function collatz"]);
});

describe("source maps", () => {
  const library = 'export fn positive(x: f64): f64 {\n\n  assert(x > 0, "no");\n  return x;\n}\n';
  const main =
    'import { positive } from "./lib/check.nk";\n\nexport fn root(x: f64): f64 {\n  return sqrt(positive(x));\n}\n';
  const from = (folder, options) =>
    build(main, { filename: `${folder}/main.nk`, files: { [`${folder}/lib/check.nk`]: library }, ...options });

  it("give the same bytes from any folder, with the sources inside", () => {
    const [first, second] = [from("/one"), from("/two/three")];
    expect([first.code, first.map]).toEqual([second.code, second.map]);
    expect(JSON.parse(first.map)).toMatchObject({
      sources: ["main.nk", "lib/check.nk"],
      sourcesContent: [main, library],
    });
  });

  it.each(["optimized", "naive"])("lead Node's stack to the line in an imported file (%s)", (style) => {
    const { code, map } = from("/project", { format: "js", style });
    const folder = folderWith({
      "main.mjs": `${code}//# sourceMappingURL=main.mjs.map\n`,
      "main.mjs.map": map,
      "run.mjs": 'import { root } from "./main.mjs"; try { root(-1); } catch (error) { console.log(error.stack); }',
    });
    const { stdout } = spawnSync(process.execPath, ["--enable-source-maps", "run.mjs"], {
      cwd: folder,
      encoding: "utf8",
    });
    const [helper, caller] = stdout.split("\n").filter((row) => row.startsWith("    at "));
    expect(helper).toContain("main.mjs");
    expect(caller).toMatch(/lib[\\/]check\.nk:3:3/);
  });
});
