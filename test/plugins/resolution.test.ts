/** Imports resolve alike in every tool: through links, manifests and aliases. */
import * as esbuild from "esbuild";
import * as rollup from "rollup";
import { describe, expect, it } from "vitest";
import { sandbox, type Sandbox } from "../support/sandbox.ts";
import { importCode } from "../support/import-code.ts";
import { bundlers, esbuildOptions, plugin, serve, viteBuild } from "./tools.ts";

const constant = (name: string, value: number | string) => `export const ${name} = ${value};`;
const STORE = "node_modules/.pnpm";

/** Each way to reach a file adds a digit to the answer. */
function tangled(): Sandbox {
  const project = sandbox({
    "package.json": JSON.stringify({
      name: "app",
      type: "module",
      imports: { "#lib/*": "./src/lib/*.nk" },
      exports: { "./own": { nk: "./src/own.nk" } },
    }),
    "tsconfig.json": '{ "compilerOptions": { "paths": { "~/*": ["./src/lib/*"] } } /* with a comment */ }',
    "main.js": 'export { answer } from "./src/a.nk";',
    "src/a.nk": `import { outer } from "outer"; import { hashed } from "#lib/hashed"; import { own } from "app/own";
      import { aliased } from "~/aliased.nk"; import { P } from "points/p.nk"; import { make } from "maker";
      const p: P = make();
      export const answer = outer + hashed + own + aliased + p.x;`,
    "src/lib/hashed.nk": constant("hashed", 20),
    "src/own.nk": constant("own", 300),
    "src/lib/aliased.nk": constant("aliased", 4000),
    [`${STORE}/outer/node_modules/outer/package.json`]: '{ "main": "src/outer.nk" }',
    [`${STORE}/outer/node_modules/outer/src/outer.nk`]: `import { inner } from "inner"; ${constant("outer", "inner")}`,
    [`${STORE}/inner/node_modules/inner/package.json`]: '{ "exports": { "nk": "./i.nk", "default": "./i.js" } }',
    [`${STORE}/inner/node_modules/inner/i.nk`]: constant("inner", 1),
    [`${STORE}/inner/node_modules/inner/i.js`]: constant("inner", 9),
    "packages/points/p.nk": "export struct P { x: f64 }",
    "packages/maker/index.nk": 'import { P } from "points/p.nk"; export fn make(): P = P { x: 50000 };',
  });
  project.link({
    "node_modules/outer": `${STORE}/outer/node_modules/outer`,
    [`${STORE}/outer/node_modules/inner`]: `${STORE}/inner/node_modules/inner`,
    "node_modules/points": "packages/points",
    "node_modules/maker": "packages/maker",
    "packages/maker/node_modules/points": "packages/points",
  });
  return project;
}

const CONDITIONS = {
  "main.js": 'import { only } from "only"; import { both } from "both"; export const answer = only + both;',
  "node_modules/only/package.json": '{ "exports": { "types": "./o.d.nk.ts", "nk": "./o.nk" } }',
  "node_modules/only/o.nk": constant("only", 1),
  "node_modules/both/package.json": '{ "type": "module", "exports": { "nk": "./b.nk", "default": "./b.js" } }',
  "node_modules/both/b.nk": constant("both", 90),
  "node_modules/both/b.js": constant("both", 20),
};

const bundled = (bundle) => async (project: Sandbox) => (await importCode((await bundle(project)).code)).answer;
const answers = {
  "a Vite build": bundled(bundlers.vite),
  esbuild: bundled(bundlers.esbuild),
  Rollup: bundled(bundlers.rollup),
  "Vite's server": async (project: Sandbox) => (await (await serve(project)).ssrLoadModule("/main.js")).answer,
  Node(project: Sandbox) {
    const script = 'import("./main.js").then(({ answer }) => console.log(answer))';
    const { stdout, stderr } = project.node(["--import", "nkc/register", "--eval", script]);
    return stderr || Number(stdout);
  },
};

describe.each(Object.entries(answers))("in %s", (tool, answerOf) => {
  it("a .nk file follows links, #imports, its own package's name, main and tsconfig paths", async () => {
    expect(await answerOf(tangled())).toBe(54321);
  });

  it("JavaScript imports a package that exports only nk, and otherwise gets the package's JavaScript", async () => {
    // Rollup resolves no package by itself.
    const main = tool === "Rollup" ? CONDITIONS["main.js"].replace('"both"', '"./node_modules/both/b.js"') : undefined;
    expect(await answerOf(sandbox({ ...CONDITIONS, "main.js": main ?? CONDITIONS["main.js"] }))).toBe(21);
  });
});

it("the command resolves as the plugins do, and sees a link being pointed elsewhere", async () => {
  const project = tangled();
  const next = project.start(["build", "src/a.nk", "--format", "js", "--watch"]);
  await next(/Watching 1 file\./);
  expect((await project.import("generated/a.js")).answer).toBe(54321);
  project.write({ "other/package.json": '{ "main": "src/outer.nk" }', "other/src/outer.nk": constant("outer", 7) });
  project.link({ "node_modules/outer": "other" });
  await next(/Watching 1 file\./);
  expect((await project.import("generated/a.js")).answer).toBe(54327);
});

describe("a bundler's alias", () => {
  const withAlias = {
    vite: async (project: Sandbox, to: string) =>
      (await viteBuild(project, {}, { resolve: { alias: { "@": project.at(to) } } }))[0].code,
    async esbuild(project: Sandbox, to: string) {
      const options = { ...(await esbuildOptions(project)), write: false, alias: { "@": `./${to}` } };
      return (await esbuild.build(options)).outputFiles[0].text;
    },
    async rollup(project: Sandbox, to: string) {
      const alias = { name: "alias", resolveId: (id) => (id.startsWith("@/") ? project.at(to + id.slice(1)) : null) };
      const bundle = await rollup.rollup({ input: project.at("main.js"), plugins: [await plugin("rollup"), alias] });
      return (await bundle.generate({})).output[0].code;
    },
  };

  it.each(Object.entries(withAlias))(
    "works at any depth in %s, and is not cached once it changes",
    async (_, build) => {
      const util = `import { deep } from "@/deep.nk"; ${constant("util", "deep")}`;
      const project = sandbox({
        "main.js": 'export { answer } from "./a.nk";',
        "a.nk": `import { util } from "@/util.nk"; ${constant("answer", "util")}`,
        "one/util.nk": util,
        "one/deep.nk": constant("deep", 1),
        "two/util.nk": util,
        "two/deep.nk": constant("deep", 2),
      });
      expect((await importCode(await build(project, "one"))).answer).toBe(1);
      expect((await importCode(await build(project, "two"))).answer).toBe(2);
    },
  );
});
