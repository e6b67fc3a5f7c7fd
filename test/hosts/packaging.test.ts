/** pnpm, Rollup with TypeScript, the recipe for a library, and older Vites. */
import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { hosted, installed, outputOf, recipe, sources, tarball } from "./project.ts";

const WITH_TOOLS = { PATH: `${installed(".bin")}${path.delimiter}${process.env.PATH}` };
const shell = (project, script, ...args) => outputOf(project.run("sh", ["-ec", script, ...args], WITH_TOOLS));

it("works in a pnpm workspace, where a package has a dependency that the app lacks", () => {
  const manifest = (name, dependencies = {}) => JSON.stringify({ name, version: "1.0.0", dependencies });
  const project = hosted({
    "pnpm-workspace.yaml": "packages: [app, points, maker]\nhoist: false\nupdateNotifier: false\n",
    "app/package.json": manifest("app", { nkc: `file:${tarball}`, points: "workspace:*", maker: "workspace:*" }),
    "app/main.mjs": 'import { answer } from "./a.nk"; console.log(answer);',
    "app/a.nk": `import { P } from "points"; import { make } from "maker";
      const p: P = make(); export const answer = p.x;`,
    "points/package.json": manifest("points"),
    "points/index.nk": "export struct P { x: f64 }",
    "maker/package.json": manifest("maker", { points: "workspace:*", outer: "file:../vendor/outer" }),
    "maker/index.nk": 'import { P } from "points"; import { k } from "outer"; export fn make(): P = P { x: k };',
    "vendor/outer/package.json": manifest("outer", { inner: "file:../inner" }),
    "vendor/outer/index.nk": 'import { half } from "inner"; export const k = 2 * half;',
    "vendor/inner/package.json": manifest("inner"),
    "vendor/inner/index.nk": "export const half = 21;",
  });
  const script = `pnpm install --silent --ignore-scripts --no-frozen-lockfile --store-dir store
    cd app && node --import nkc/register main.mjs && pnpm exec nkc check a.nk`;
  expect(shell(project, script)).toBe("42\nNo problems in 1 file.\n");
});

it.each(["true", '".nk-types"'])("builds again in Rollup after the TypeScript plugin, with types: %s", (types) => {
  const compilerOptions = {
    module: "preserve",
    moduleResolution: "bundler",
    skipLibCheck: true,
    allowArbitraryExtensions: true,
    rootDirs: [".", ".nk-types"],
  };
  const project = hosted({
    ...sources(),
    "src/main.ts": 'import { first } from "./a.nk"; const x: number = first(Float64Array.of(2)); console.log(x);',
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "rollup.config.js": `import typescript from "@rollup/plugin-typescript"; import nk from "nkc/rollup";
      export default { input: "src/main.ts", output: { dir: "dist" }, plugins: [typescript(), nk({ types: ${types} })] };`,
  });
  const script = "rollup -c --silent && rollup -c --failAfterWarnings && node dist/main.js";
  expect(shell(project, script)).toBe("42\n");
});

it("publishes a library as the manual says, with types for ES modules and CommonJS", () => {
  const { files, commands } = recipe("Compiled code", "docs/publishing.md");
  const library = hosted({
    ...sources(),
    ...files,
    ".gitignore": "dist\n*.d.nk.ts\n",
    "src/index.ts": 'export * from "./a.nk";',
  });
  shell(library, commands.replace(/^npm install.*/m, ""));

  const use = `import { first } from "shapes";
    console.log(first(Float64Array.of(2)).toFixed(1));
    // @ts-expect-error: it takes an array
    () => first(2);`;
  const user = hosted({ "a.mts": use, "b.cts": use, "node_modules/shapes/.keep": "" });
  const script = `tar xzf "$0" -C node_modules/shapes --strip-components 1
    tsc --module node16 --strict --skipDefaultLibCheck a.mts b.cts && node a.mjs && node b.cjs`;
  expect(shell(user, script, library.at("shapes-1.0.0.tgz"))).toBe("42.0\n42.0\n");
});

function withVite(version: number, files = {}) {
  const project = hosted({
    "vite.config.js": 'import nk from "nkc/vite"; export default { plugins: [nk()] };',
    ...files,
  });
  // A copy, so that the plugin imports this project's Vite.
  fs.cpSync(installed("nkc"), project.at("node_modules/nkc"), { recursive: true });
  project.link({ "node_modules/vite": installed(`vite-${version}`) });
  return project;
}

it("says under Vite 5 that it needs 6", () => {
  expect(withVite(5).node(["node_modules/vite/bin/vite.js", "build"]).stderr).toContain("needs Vite 6 or later");
});

it("builds and serves under Vite 6", () => {
  const project = withVite(6, {
    ...sources("@/lib/b.nk"),
    "main.js": 'import { first } from "./src/a.nk"; console.log(first(Float64Array.of(2)));',
    "run.js": `import { build, createServer } from "vite";
      const config = { logLevel: "error", resolve: { alias: { "@": import.meta.dirname + "/src" } } };
      await build({ ...config, build: { ssr: "main.js" } });
      await import("./dist/main.js");
      const server = await createServer({ ...config, server: { middlewareMode: true, ws: false } });
      await server.ssrLoadModule("/main.js").finally(() => server.close());`,
  });
  expect(shell(project, "node run.js")).toBe("42\n42\n");
});
