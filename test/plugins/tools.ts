/** The bundlers with their plugins, and projects for them to build. */
import * as esbuild from "esbuild";
import path from "node:path";
import { pathToFileURL } from "node:url";
import * as rollup from "rollup";
import * as vite from "vite";
import { onTestFinished } from "vitest";
import { packageFolder } from "../support/built.ts";
import type { Sandbox } from "../support/sandbox.ts";

export async function plugin(tool: string, options = {}) {
  const { default: nk } = await import(pathToFileURL(path.join(packageFolder(), `dist/${tool}.js`)).href);
  return nk(options);
}

export const factor = (value: number | string) =>
  `export fn times(xs: f64[], i: i32): f64 {\n  return xs[i] * ${value};\n}`;
export const PROJECT = {
  "main.js": 'import { first } from "./src/a.nk"; export const answer = first(Float64Array.of(1));',
  "src/a.nk": `import { times } from "./lib/b.nk";
    /// The first element, scaled.
    export fn first(xs: f64[]): f64 = times(xs, 0);
    @simd export kernel unusedKernel(mut xs: f32[]) { xs = xs * 7654; }`,
  "src/lib/b.nk": factor(4321),
};
export const WARNED = { "main.js": 'export * from "./a.nk";', "a.nk": "@simd\nexport fn same(x: f64): f64 = x;" };
export const INSTALLED = {
  "node_modules/shapes/package.json": '{ "name": "shapes", "type": "module", "main": "index.js" }',
  "node_modules/shapes/index.js": 'export * from "./area.nk";',
  "node_modules/shapes/area.nk": "export fn area(side: f64): f64 = side * side;",
};

export async function viteBuild(project: Sandbox, options = {}, config: vite.InlineConfig = {}) {
  const built = await vite.build({
    root: project.root,
    configFile: false,
    logLevel: "silent",
    plugins: [await plugin("vite", options)],
    build: {
      write: false,
      sourcemap: true,
      assetsInlineLimit: 0,
      rolldownOptions: { input: project.at("main.js"), preserveEntrySignatures: "strict" },
    },
    ...config,
  });
  return built.output;
}

/** Each gives the bundle of main.js, minified where the tool can, and reports warnings as the tool has them. */
export const bundlers = {
  async vite(project: Sandbox, options = {}, warnings = []) {
    const customLogger = { ...vite.createLogger("silent"), warn: (text) => warnings.push(text) };
    const [{ code, map }] = await viteBuild(project, options, { customLogger, logLevel: "warn" });
    return { code, map: map.toString() };
  },
  async esbuild(project: Sandbox, options = {}, warnings = []) {
    const result = await esbuild.build({
      ...(await esbuildOptions(project, options)),
      write: false,
      minify: true,
      sourcemap: true,
    });
    warnings.push(...result.warnings.map(({ text }) => text));
    return { map: result.outputFiles[0].text, code: result.outputFiles[1].text };
  },
  async rollup(project: Sandbox, options = {}, warnings = []) {
    const plugins = [await plugin("rollup", options)];
    const bundle = await rollup.rollup({
      input: project.at("main.js"),
      plugins,
      onwarn: (log) => warnings.push(log.message),
    });
    const [{ code, map }] = (await bundle.generate({ file: project.at("dist/main.js"), sourcemap: true })).output;
    return { code, map: map.toString() };
  },
};

export async function esbuildOptions(project: Sandbox, options = {}): Promise<esbuild.BuildOptions> {
  const plugins = [await plugin("esbuild", options)];
  return {
    absWorkingDir: project.root,
    entryPoints: ["main.js"],
    bundle: true,
    format: "esm",
    outdir: "dist",
    logLevel: "silent",
    plugins,
  };
}

export async function serve(project: Sandbox, config: vite.InlineConfig = {}) {
  const server = await vite.createServer({
    root: project.root,
    configFile: false,
    logLevel: "silent",
    plugins: [await plugin("vite")],
    server: { middlewareMode: true, ws: false },
    ...config,
  });
  onTestFinished(() => server.close());
  return server;
}
